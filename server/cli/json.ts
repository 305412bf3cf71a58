import { TabwireError } from '../../shared/errors.js';
import { printable } from '../util/printable.js';
import { repeatsMoreThan } from '../repl/repetition.js';
import type { Outcome, Session } from '../types/sessions.js';
import { PageHandle } from '../rpc/handle.js';

/** JSON has no references, so an object is written again wherever it stands. */
const MAX_REPEATS = 5_000_000;

/** One line of JSON for any value that can come from a tab. It is safe to print, and parses to the exact text. */
export function toJson(value: unknown): string {
  // JSON escapes the first control characters itself, but leaves those from DEL upwards.
  return JSON.stringify(plain(value, new Set())).replace(/[\u007f-\u009f\u2000-\u206f]/g, (character) =>
    printable(character) === character
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The error for a value that `toJson` would not finish with, if this is one. */
export function unfitForJson(value: unknown): TabwireError | undefined {
  if (!repeatsMoreThan(MAX_REPEATS, value, { depth: Infinity, items: Infinity })) return undefined;
  return new TabwireError(
    'TOO_LARGE',
    'The value holds the same objects too many times over to be written as JSON. Return only what you need.',
  );
}

/** An outcome that cannot be written becomes a failure of its tab, so that the other tabs' results still show. */
export function writableOutcome(outcome: Outcome): Outcome {
  const reason = unfitForJson(outcome.status === 'fulfilled' ? outcome.value : outcome.reason);
  return reason ? { session: outcome.session, status: 'rejected', reason } : outcome;
}

/** What `ls --json` says of a tab. */
export function sessionRecord(
  { id, tabId, info, connected, groups }: Session,
  debug: Session | undefined,
): object {
  const { label, url, title, userAgent, visible } = info;
  return { id, tabId, label, url, title, userAgent, visible, connected, groups, debug: id === debug?.id };
}

/** What `eval --json` says of a call in one tab. */
export function outcomeRecord({ session, ...result }: Outcome): object {
  return { id: session.id, label: session.info.label, ...result };
}

/** Turns what JSON lacks into what it has. It never calls a `toJSON` that a tab has supplied. */
function plain(value: unknown, ancestors: Set<unknown>): unknown {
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
    ? Array.from(items, (item) => plain(item, ancestors))
    : Object.fromEntries(fieldsOf(value).map(([key, item]) => [key, plain(item, ancestors)]));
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
  // As a session has, which a script may return.
  const inherited = (Object.getPrototypeOf(value) as { toJSON?: () => object } | null)?.toJSON;
  return inherited ? Object.entries(inherited.call(value)) : own;
}
