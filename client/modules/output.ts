// Not part of the agent's bundle: the hub sends it when somebody first listens.

import { kindOf } from '../../shared/codec/tags.js';
import { CONSOLE_LEVELS, type AgentMessage } from '../../shared/protocol.js';
import { describe } from '../snapshots.js';

const MAX_TEXT = 10_000;
const MAX_ITEMS = 30;

/** Starts or stops forwarding the page's console, and its uncaught errors. */
export type Watch = (logs: boolean, errors: boolean) => void;

/** The entry of this bundle. */
export function create(tell: (notice: AgentMessage) => void): Watch {
  const output = new Output(tell);
  return (logs, errors) => output.watch(logs, errors);
}

/** The page is touched only while somebody listens. */
class Output {
  readonly #tell: (notice: AgentMessage) => void;
  #restore: (() => void)[] = [];
  #busy = false;

  constructor(tell: (notice: AgentMessage) => void) {
    this.#tell = tell;
  }

  watch(logs: boolean, errors: boolean): void {
    for (const restore of this.#restore) restore();
    this.#restore = [];

    if (logs) this.#watchConsole();
    if (errors) {
      const listening = new AbortController();
      const options = { signal: listening.signal };
      addEventListener(
        'error',
        (event) => {
          this.#error(event.error ?? event.message);
        },
        options,
      );
      addEventListener(
        'unhandledrejection',
        (event) => {
          this.#error(event.reason);
        },
        options,
      );
      this.#restore.push(() => {
        listening.abort();
      });
    }
  }

  #watchConsole(): void {
    for (const level of CONSOLE_LEVELS) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `apply`.
      const original = console[level] as (...args: unknown[]) => void;
      let active = true;
      const wrapper = (...args: unknown[]): void => {
        original.apply(console, args);
        if (active) this.#forward(() => ['console', level, format(args).slice(0, MAX_TEXT)]);
      };

      console[level] = wrapper;
      this.#restore.push(() => {
        // The page may have wrapped the wrapper, which then has to stay.
        active = false;
        if (console[level] === wrapper) console[level] = original;
      });
    }
  }

  #error(thrown: unknown): void {
    this.#forward(() => {
      const error =
        thrown instanceof Error ? thrown : { name: 'Error', message: format([thrown]), stack: '' };
      return [
        'pageerror',
        error.name,
        error.message.slice(0, MAX_TEXT),
        error.stack?.slice(0, MAX_TEXT) ?? '',
      ];
    });
  }

  /** Looking at a value may run the page's getters, which may throw, or log. */
  #forward(makeNotice: () => AgentMessage): void {
    if (this.#busy) return;
    this.#busy = true;
    try {
      this.#tell(makeNotice());
    } catch {
      // The page's own console has the line.
    }
    this.#busy = false;
  }
}

function format([first, ...rest]: unknown[]): string {
  const head =
    typeof first === 'string'
      ? first.replace(/%[sdifoOc]/g, (mark) => {
          if (!rest.length) return mark;
          const item = rest.shift();
          return mark === '%c' ? '' : preview(item, 0);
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
