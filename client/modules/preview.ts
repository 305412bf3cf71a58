// Formats the page's values as text, with their contents, much as a browser's console shows them.

import { describe } from '../dom-values.js';
import { firstKeys } from './first-keys.js';
import { isBuiltIn, isError, prototypeChain, readKind, readProperty, readText } from './inspect.js';

const MAX_LENGTH = 10_000;
const MAX_NESTED_TEXT = 500;
const MAX_DEPTH = 3;
/** Entries of one object, and of a whole value. */
const MAX_ENTRIES = 100;
const MAX_TOTAL_ENTRIES = 1000;
/** One more than is shown tells that there are more. */
const MAX_KEYS = MAX_ENTRIES + 1;
const MAX_FRAMES = 20;
/** About 10,000 digits. The time to write out a number grows faster than its length. */
const MAX_BITS = 32_768;

/** A frame of a stack in Chromium's form, or in that of Firefox and Safari. */
const FRAME = /^ +at (.*:\d+:\d+\)?)$|^([^@]*)@(.*:\d+:\d+)$/;
/** The place of a frame in the agent. */
const AGENT_PLACE = /\/j(\?[^:]*)?:\d+:\d+\)?$/;
const LONE_SURROGATE = /\p{Surrogate}/gu;

/** One value as text of at most 10,000 characters. It never throws, and runs no getter of the page's own. */
export function preview(value: unknown): string {
  const formatter = new Formatter();
  return formatter.finish(formatter.format(value));
}

/** Cuts a text to a length, and makes sure that no half of a surrogate pair is left in it. */
export function cut(text: string, maxLength = MAX_LENGTH): string {
  const kept =
    text.length > maxLength ? `${text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
  return kept.replace(LONE_SURROGATE, '\ufffd');
}

/** The frames of an error's stack, each on a new line and in Chromium's form, without those of the agent. */
export function stackFrames(error: unknown): string[] {
  const stack = readText(error, 'stack') ?? '';
  const message = readText(error, 'message');
  // Chromium puts the message first, and that may look like a frame.
  const start = message && /^[^\n@]*?: /.test(stack) ? stack.indexOf(`: ${message}\n`) : -1;
  const lines = stack.slice(start < 0 ? 0 : start + 2 + (message?.length ?? 0)).split('\n', 100);
  return lines
    .flatMap((line) => {
      const [, whole, name, place] = (line.length < 1000 ? FRAME.exec(line) : null) ?? [];
      const frame = whole ?? (name ? `${name} (${place ?? ''})` : place);
      return frame && !AGENT_PLACE.test(frame) ? `\n    at ${frame}` : [];
    })
    .slice(0, MAX_FRAMES);
}

/** Formats the values of one line. The stacks of its errors come after the line, so that it stays readable. */
export class Formatter {
  readonly #ancestors: unknown[] = [];
  #entriesLeft = MAX_TOTAL_ENTRIES;
  #stacks = '';

  format(value: unknown): string {
    const isNested = this.#ancestors.length > 0;
    if (typeof value === 'string') return isNested ? `'${cut(value, MAX_NESTED_TEXT)}'` : cut(value);
    if (typeof value === 'bigint' && BigInt.asIntN(MAX_BITS, value) !== value)
      return '[BigInt of thousands of digits]';
    if (Object(value) !== value) return cut(String(value));
    if (this.#ancestors.includes(value)) return '{…}';

    this.#ancestors.push(value);
    try {
      return this.#object(withoutVueProxy(value as object));
    } catch {
      return '[unreadable]';
    } finally {
      this.#ancestors.pop();
    }
  }

  /** Adds the stacks to the line, and caps it. */
  finish(line: string): string {
    const stacks = cut(this.#stacks, MAX_LENGTH / 2);
    return cut(line, MAX_LENGTH - stacks.length) + stacks;
  }

  #object(value: object): string {
    if (typeof value === 'function') return `[Function ${nameOf(value) ?? '(anonymous)'}]`;
    if (isError(value)) return this.#error(value);

    const kind = readKind(value);
    if (kind === 'Date') return date(Date.prototype.getTime.call(value));
    if (kind === 'RegExp')
      return `/${cut(readText(value, 'source') ?? '')}/${readText(value, 'flags') ?? ''}`;
    if (kind === 'URL') return cut(readText(value, 'href') ?? kind);
    if (kind === 'String') return `String ${this.format(String.prototype.valueOf.call(value))}`;
    if (readProperty(value, 'nodeType') && /Element$|Document$|^(Text|Comment)$/.test(kind))
      return node(value);

    const name = nameOf(readProperty(value, 'constructor')) ?? kind;
    if (kind === 'Window' || this.#ancestors.length > MAX_DEPTH) return `[${name}]`;
    const format = (item: unknown): string => this.format(item);
    const pair = ([key, item]: [unknown, unknown]): string => `${format(key)} => ${format(item)}`;

    if (kind === 'Map' || kind === 'Set') {
      const entries =
        kind === 'Map'
          ? this.#list(Map.prototype.entries.call(value), pair)
          : this.#list(Set.prototype.values.call(value), format);
      return `${name}(${String(readProperty(value, 'size'))}) {${entries}}`;
    }
    if (/^(Headers|URLSearchParams|FormData)$/.test(kind) && isBuiltIn(readProperty(value, Symbol.iterator)))
      return `${name} {${this.#list(value as Iterable<[unknown, unknown]>, pair)}}`;

    // Their properties would give all of their text and markup.
    if (kind === 'DocumentFragment' || kind === 'ShadowRoot')
      return `${name} [${this.#list(childrenOf(value), format)}]`;

    const length = readProperty(value, 'length');
    if (typeof length === 'number' && /(Array|List|Collection|Arguments)$/.test(kind)) {
      const indexes = Array.from({ length: Math.min(length, MAX_KEYS) }, (_, index) => String(index));
      const items = this.#list(indexes, (index) => this.#property(value, index));
      return name === 'Array' && length <= MAX_ENTRIES ? `[${items}]` : `${name}(${length}) [${items}]`;
    }
    return `${name === 'Object' ? '' : `${name} `}{${this.#fields(value, keysOf(value, kind))}}`;
  }

  #error(error: Error): string {
    const headline = [readText(error, 'name') ?? 'Error', cut(readText(error, 'message') ?? '')]
      .filter(Boolean)
      .join(': ');
    if (this.#ancestors.length > MAX_DEPTH) return cut(headline, MAX_NESTED_TEXT);

    const frames = stackFrames(error).join('');
    // Each stack after the first needs its own heading.
    if (frames) this.#stacks += this.#stacks ? `\n${cut(headline, 200)}${frames}` : frames;
    const isShown = (key: string): boolean =>
      !!Reflect.getOwnPropertyDescriptor(error, key) && !/^(name|message|stack)$/.test(key);
    const keys = [
      ...new Set([...firstKeys(error, MAX_KEYS, isShown), ...['cause', 'errors'].filter(isShown)]),
    ];
    return cut(headline) + (keys.length ? ` {${this.#fields(error, keys)}}` : '');
  }

  #fields(value: object, keys: string[]): string {
    return this.#list(keys, (key) => {
      const label = /^[\w$]{1,100}$/.test(key) ? key : this.format(key);
      return `${label}: ${this.#property(value, key)}`;
    });
  }

  #property(value: object, key: string): string {
    const descriptor = Reflect.getOwnPropertyDescriptor(value, key);
    return descriptor?.get && !isBuiltIn(descriptor.get) ? '[Getter]' : this.format(readProperty(value, key));
  }

  #list<T>(items: Iterable<T>, format: (item: T) => string): string {
    const texts: string[] = [];
    for (const item of items) {
      const isFull = texts.length === MAX_ENTRIES || this.#entriesLeft-- <= 0;
      texts.push(isFull ? '…' : format(item));
      if (isFull) break;
    }
    return texts.length ? ` ${texts.join(', ')} ` : '';
  }
}

/** Reading a reactive object's keys would subscribe the effect that logs it, which would then run more often. */
export function withoutVueProxy(value: object): object {
  const raw: unknown = '__VUE_INSTANCE_SETTERS__' in window && Reflect.get(value, '__v_raw');
  // A read-only proxy may wrap a reactive one.
  return typeof raw === 'object' && raw && raw !== value ? withoutVueProxy(raw) : value;
}

/** The keys to show. The browser's own objects, such as a `Response`, keep their state behind inherited getters. */
function keysOf(value: object, kind: string): string[] {
  if (kind === 'Object' || kind === 'Storage') return firstKeys(value, MAX_KEYS);

  const inherited = prototypeChain(value)
    .slice(1)
    .flatMap((prototype) =>
      Object.getOwnPropertyNames(prototype).filter((key) =>
        isBuiltIn(Reflect.getOwnPropertyDescriptor(prototype, key)?.get),
      ),
    );
  // Handlers and methods are noise. Reading a `body` or a promise such as `ready` can have effects of its own.
  const isShown = (key: string): boolean =>
    !/^(on[a-z]+|__proto__|body|ready|closed|finished|loaded)$/.test(key) &&
    typeof Reflect.getOwnPropertyDescriptor(value, key)?.value !== 'function';
  return [...new Set([...firstKeys(value, MAX_KEYS, isShown), ...inherited.filter(isShown)])];
}

/** A DOM node, with its text if it holds nothing else, as in `<button#pay>Pay</button>`. */
function node(value: object): string {
  const text = readProperty(value, 'firstElementChild') ? '' : startOfText(value);
  const shown = cut(text.trim().replace(/\s+/g, ' '), 100);
  const tag = readText(value, 'localName');
  if (tag) return describe(value) + (shown && `${shown}</${tag}>`);
  return `${readText(value, 'nodeName') ?? ''} '${readText(value, 'URL') ?? shown}'`;
}

/** As much of the text of a node without elements as could be shown. */
function startOfText(value: object): string {
  let text = cut(readText(value, 'nodeValue') ?? '');
  for (const child of childrenOf(value)) {
    if (text.length >= MAX_LENGTH) break;
    if (readKind(child) !== 'Comment') text += cut(readText(child, 'nodeValue') ?? '');
  }
  return text;
}

function* childrenOf(parent: object): Generator<object> {
  for (let child = readProperty(parent, 'firstChild'); child; child = readProperty(child, 'nextSibling'))
    yield child;
}

function nameOf(fn: unknown): string | undefined {
  const name = readText(fn, 'name');
  return name === '' ? undefined : name;
}

function date(time: number): string {
  return Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString();
}
