import { TabwireError } from '../../shared/errors.js';
import { printable } from '../util/printable.js';
import { exceedsPrintLimit } from '../util/print-limit.js';
import type { Outcome, Session } from '../types/sessions.js';
import { PageHandle } from '../rpc/handle.js';

/** JSON has no references, so an object that occurs twice is written twice. This limits such repetition. */
const LIMIT = { maxItems: 5_000_000, repeatsOnly: true, depth: Infinity, maxEntries: Infinity };

/** Serializes any value from a tab as one line of JSON. The line is safe to print, and its strings parse unchanged. */
export function toJson(value: unknown): string {
  // `JSON.stringify` escapes the control characters below U+0020, but not the unsafe ones from U+007F upwards.
  return JSON.stringify(toJsonValue(value, new Set())).replace(
    /[\u007f-\u009f\u2000-\u206f]/g,
    (character) =>
      printable(character) === character
        ? character
        : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Returns an error if `toJson` would take too long for this value. */
export function jsonSizeError(value: unknown): TabwireError | undefined {
  if (!exceedsPrintLimit(value, LIMIT)) return undefined;
  return new TabwireError(
    'TOO_LARGE',
    'The value holds the same objects too many times over to be written as JSON. Return only what you need.',
  );
}

/** Turns an outcome that is too large for JSON into a rejection, so that the other tabs' results are still printed. */
export function rejectIfTooLarge(outcome: Outcome): Outcome {
  const reason = jsonSizeError(outcome.status === 'fulfilled' ? outcome.value : outcome.reason);
  return reason ? { session: outcome.session, status: 'rejected', reason } : outcome;
}

/** Returns the fields that `ls --json` prints for a tab. */
export function sessionSummary(
  { id, tabId, info, connected, groups }: Session,
  debug: Session | undefined,
): object {
  const { label, url, title, userAgent, visible, frame } = info;
  return {
    id,
    tabId,
    label,
    url,
    title,
    userAgent,
    visible,
    ...(frame && { frame }),
    connected,
    groups,
    debug: id === debug?.id,
  };
}

/** Returns the fields that `eval --json` prints for the call in one tab. */
export function outcomeSummary({ session, ...result }: Outcome): object {
  return { id: session.id, label: session.info.label, ...result };
}

/** Converts a value to the types that JSON has. It never calls a `toJSON` method that a tab has supplied. */
function toJsonValue(value: unknown, ancestors: Set<unknown>): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value === undefined || typeof value === 'symbol') return null;
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value;

  const handle = PageHandle.of(value);
  if (handle) return handle.toString();
  if (typeof value === 'function') return null;
  if (value instanceof Date) return value.toJSON();
  if (value instanceof RegExp || value instanceof URL) return String(value);
  if (ancestors.has(value)) return '[Circular]';

  ancestors.add(value);
  const items = itemsOf(value);
  const result = items
    ? Array.from(items, (item) => toJsonValue(item, ancestors))
    : Object.fromEntries(fieldsOf(value).map(([key, item]) => [key, toJsonValue(item, ancestors)]));
  ancestors.delete(value);
  return result;
}

function itemsOf(value: object): Iterable<unknown> | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return Symbol.iterator in value ? (value as Iterable<unknown>) : undefined;
}

function fieldsOf(value: object): [string, unknown][] {
  const own = Object.entries(value);
  if (value instanceof Error) return [['name', value.name], ['message', value.message], ...own];
  if (value instanceof Blob)
    return Object.entries({ name: (value as File).name, type: value.type, size: value.size });
  // A `toJSON` on the prototype is safe to call, since a tab can set only own properties. Sessions have one.
  const inherited = (Object.getPrototypeOf(value) as { toJSON?: () => object } | null)?.toJSON;
  return inherited ? Object.entries(inherited.call(value)) : own;
}
