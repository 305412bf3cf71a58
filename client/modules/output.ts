// The page module for the topics `console` and `pageerror`. It touches the page only while a topic is subscribed to.

import { kindOf } from '../../shared/codec/tags.js';
import type { Report, TopicModule } from '../../shared/page-module.js';
import { CONSOLE_LEVELS, type ConsoleLevel } from '../../shared/protocol.js';
import { describe } from '../snapshots.js';

const MAX_TEXT = 10_000;
const MAX_ITEMS = 30;

type Forward = (makeReport: () => Report) => void;

const createTopics: TopicModule = (report) => {
  let isReporting = false;
  // Formatting a value may run the page's getters, which may throw, or log again.
  const forward: Forward = (makeReport) => {
    if (isReporting) return;
    isReporting = true;
    try {
      report(makeReport());
    } catch {
      // The line is still in the page's own console.
    }
    isReporting = false;
  };

  return {
    console() {
      const restores = CONSOLE_LEVELS.map((level) => wrapConsole(level, forward));
      return () => restores.forEach((restore) => restore());
    },
    pageerror() {
      const controller = new AbortController();
      const onError = (thrown: unknown): void => forward(() => errorReport(thrown));
      addEventListener('error', (event) => onError(event.error ?? event.message), {
        signal: controller.signal,
      });
      addEventListener('unhandledrejection', (event) => onError(event.reason), { signal: controller.signal });
      return () => controller.abort();
    },
  };
};
export default createTopics;

/** Forwards the calls of one console method, and returns a function that undoes this. */
function wrapConsole(level: ConsoleLevel, forward: Forward): () => void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `apply`.
  const original = console[level] as (...args: unknown[]) => void;
  let isActive = true;
  const wrapper = (...args: unknown[]): void => {
    original.apply(console, args);
    if (isActive) forward(() => ['console', level, format(args).slice(0, MAX_TEXT)]);
  };

  console[level] = wrapper;
  return () => {
    // If the page has wrapped our wrapper since, it has to stay in place, and only stops forwarding.
    isActive = false;
    if (console[level] === wrapper) console[level] = original;
  };
}

function errorReport(thrown: unknown): Report {
  const error = thrown instanceof Error ? thrown : { name: 'Error', message: format([thrown]), stack: '' };
  return ['pageerror', error.name, error.message.slice(0, MAX_TEXT), error.stack?.slice(0, MAX_TEXT) ?? ''];
}

/** Formats the arguments of a console call as one line, with its `%s` and similar placeholders filled in. */
function format([first, ...rest]: unknown[]): string {
  const head =
    typeof first === 'string'
      ? first.replace(/%[sdifoOc]/g, (placeholder) => {
          if (!rest.length) return placeholder;
          const item = rest.shift();
          return placeholder === '%c' ? '' : preview(item, 0);
        })
      : preview(first, 0);
  return [head, ...rest.map((item) => preview(item, 0))].join(' ');
}

function preview(value: unknown, depth: number): string {
  if (typeof value === 'string') return depth ? `'${value}'` : value;
  if (Object(value) !== value) return String(value);

  const kind = kindOf(value);
  if (/^(Error|DOMException|Date|RegExp|URL)$/.test(kind)) return String(value);
  if ((kind !== 'Object' && kind !== 'Array') || depth > 2) return describe(value as object);

  const keys = Object.keys(value as object);
  const items = keys
    .slice(0, MAX_ITEMS)
    .map(
      (key) =>
        (kind === 'Array' ? '' : `${key}: `) + preview((value as Record<string, unknown>)[key], depth + 1),
    );
  if (keys.length > MAX_ITEMS) items.push('...');
  const list = items.length ? ` ${items.join(', ')} ` : '';
  return kind === 'Array' ? `[${list}]` : `{${list}}`;
}
