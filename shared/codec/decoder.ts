import { IN_AGENT } from '../build.js';
import { expectValid } from '../errors.js';
import type { WireLimits } from '../protocol.js';
import { ERROR_CLASSES, VIEW, defineValue, isTagged, tooDeep, type Tagged } from './tags.js';

/** Refuses, by throwing, what would cost far more than its size. */
export interface DecodeGuard {
  /** Sees each tagged object before it is made, and adds the memory that it will take to `weight`. */
  weigh(tagged: Tagged, weight: number): number;
  /** Is called before each batch of keys goes into a large Map or Set. */
  pace(isFirst: boolean): void;
}

/** Deals with the tags that do not stand for copies. */
export interface DecodeContext {
  readonly limits: WireLimits;
  readonly guard?: DecodeGuard | undefined;
  /** The value for such a tag. It throws if there is none. */
  dereference(tagged: Tagged, decoder: Decoder): unknown;
  /** What stands in for a function under the key `then`, where `await` would call it. */
  replaceThen(then: object): unknown;
  /** The stack to give an error, from its first line and the stack that it came with. */
  mapStack(headline: string, stack: string): string;
}

/** Stands in a decoded value for a promise whose result is still to come. */
export class Placeholder {
  value: unknown;
}

/** About what an object takes in memory, however little it took on the wire. */
const OBJECT_WEIGHT = 64;
/** The items of a Map or Set between two looks at the clock. */
const BATCH = 1024;

/** Turns freshly parsed JSON back into the value, in place. Nothing in the input is trusted. */
export class Decoder {
  readonly #host: DecodeContext;
  readonly #bytes: Uint8Array | undefined;
  #offset = 0;
  #depth = 0;
  #weight = 0;
  readonly #seen: unknown[] = [];
  /** Steps to repeat once the placeholders have their values. */
  #patches: (() => void)[] | undefined;

  /** The decoder may keep `bytes` as part of the value. */
  constructor(host: DecodeContext, bytes?: Uint8Array) {
    this.#host = host;
    this.#bytes = bytes;
  }

  /** About how much memory the value takes beyond the length of its message. */
  get weight(): number {
    return IN_AGENT ? 0 : this.#weight + OBJECT_WEIGHT * this.#seen.length;
  }

  decode(encoded: unknown): unknown {
    if (typeof encoded !== 'object' || encoded === null) return encoded;
    if (!Array.isArray(encoded)) return this.#record(encoded as Record<string, unknown>, encoded);
    if (!isTagged(encoded)) return this.#array(encoded, encoded);

    const text = encoded[1] as string;
    switch (encoded[0]) {
      case '$undef':
        return undefined;
      case '$num':
        expectValid(typeof text === 'string', 'number');
        return Number(text);
      case '$big':
        expectValid(typeof text === 'string', 'bigint');
        return text.startsWith('-') ? -BigInt(`0x${text.slice(1)}`) : BigInt(`0x${text}`);
      case '$ref':
        // Not by its value: a promised argument may have come to `0` or `undefined`.
        expectValid(Number.isInteger(encoded[1]) && Object.hasOwn(this.#seen, text), 'reference');
        return this.#seen[encoded[1] as number];
      case '$': {
        const items = encoded.slice(1);
        return this.#array(items, items);
      }
      case '$map':
      case '$set':
        return this.#collection(encoded);
      case '$error':
        if (!IN_AGENT) this.#weigh(encoded);
        return this.#error(encoded);
      default: {
        if (!IN_AGENT) this.#weigh(encoded);
        // A hole until it is made, so that nothing can refer to it yet.
        const index = this.#seen.length++;
        return (this.#seen[index] = this.#leaf(encoded));
      }
    }
  }

  /** Decodes a part of a host's own tag. */
  child(encoded: unknown): unknown {
    if (!IN_AGENT) this.#descend();
    const value = this.decode(encoded);
    if (!IN_AGENT) this.#depth--;
    return value;
  }

  /** A stand-in for a result still to come. {@link complete} puts its value wherever it was used. */
  placeholder(): Placeholder {
    this.#patches ??= [];
    return new Placeholder();
  }

  complete(): void {
    this.#patches?.forEach((patch) => {
      patch();
    });
  }

  #weigh(tagged: Tagged): void {
    this.#weight = this.#host.guard?.weigh(tagged, this.#weight) ?? 0;
  }

  #descend(): void {
    if (this.#depth++ > this.#host.limits.depth) throw tooDeep(this.#host.limits.depth);
  }

  /** `owner` is the value that `items` are the parts of. */
  #array(items: unknown[], owner: object): unknown[] {
    this.#seen.push(owner);
    if (!IN_AGENT) this.#descend();
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (typeof item === 'object' && item !== null) this.#put(items, index, item);
    }
    if (!IN_AGENT) this.#depth--;
    return items;
  }

  #record(record: Record<string, unknown>, owner: object): Record<string, unknown> {
    this.#seen.push(owner);
    if (!IN_AGENT) this.#descend();
    for (const key in record) {
      const item = record[key];
      if (typeof item === 'object' && item !== null && Object.hasOwn(record, key))
        this.#put(record, key, item);
    }
    if (!IN_AGENT) this.#depth--;
    return record;
  }

  /** `key` is an own property already, so assigning to it reaches no setter and no prototype. */
  #put(container: object, key: string | number, item: object): void {
    const value = this.decode(item);
    if (value === item) return;

    this.#assign(container, key, value);
    if (value instanceof Placeholder) {
      this.#patches?.push(() => {
        this.#assign(container, key, value.value);
      });
    }
  }

  #assign(container: object, key: string | number, value: unknown): void {
    (container as Record<string, unknown>)[key] =
      !IN_AGENT && key === 'then' && typeof value === 'function' ? this.#host.replaceThen(value) : value;
  }

  #fill(fill: () => void): void {
    fill();
    this.#patches?.push(fill);
  }

  #collection(tagged: Tagged): object {
    const collection = tagged[0] === '$map' ? new Map<unknown, unknown>() : new Set<unknown>();
    const items = this.#array(tagged.slice(1), collection);
    this.#fill(() => {
      collection.clear();
      for (let index = 0; index < items.length;) {
        if (!IN_AGENT && items.length > BATCH && index % BATCH === 0) this.#host.guard?.pace(!index);
        if (collection instanceof Map) collection.set(items[index++], items[index++]);
        else collection.add(items[index++]);
      }
    });
    return collection;
  }

  #error([, kind, name, message, stack, fields]: Tagged): Error {
    expectValid(typeof kind === 'string' && Object.hasOwn(ERROR_CLASSES, kind), 'error');
    expectValid(
      typeof name === 'string' && typeof message === 'string' && typeof stack === 'string',
      'error',
    );
    expectValid(typeof fields === 'object' && fields !== null && !Array.isArray(fields), 'error');

    const error =
      kind === 'DOMException'
        ? new DOMException(message, name)
        : (Object.setPrototypeOf(new Error(message), ERROR_CLASSES[kind]?.prototype ?? null) as Error);
    if (error.name !== name) defineValue(error, 'name', name, false);
    // Redefining the stack would first format it, which is slow with source maps.
    delete error.stack;
    const headline = `${name}: ${message}`;
    defineValue(error, 'stack', IN_AGENT ? headline : this.#host.mapStack(headline, stack), false);

    const values = this.#record(fields as Record<string, unknown>, error);
    this.#fill(() => {
      for (const [key, value] of Object.entries(values)) {
        if (!/^(name|message|stack)$/.test(key))
          defineValue(error, key, value, key !== 'cause' && key !== 'errors');
      }
    });
    return error;
  }

  #leaf(tagged: Tagged): unknown {
    const [tag, first, second, name, lastModified] = tagged;
    switch (tag) {
      case '$date':
        return new Date(typeof first === 'number' ? first : NaN);
      case '$regexp':
        expectValid(typeof first === 'string' && typeof second === 'string', 'pattern');
        return new RegExp(first, second);
      case '$url':
        expectValid(typeof first === 'string', 'URL');
        return new URL(first);
      case '$bytes': {
        const buffer = this.#take(second);
        if (first === 'ArrayBuffer') return buffer;
        expectValid(typeof first === 'string' && VIEW.test(first), 'bytes');
        return new globalThis[first as 'Uint8Array'](buffer);
      }
      case '$blob': {
        expectValid(typeof second === 'string', 'blob');
        const parts = [new Uint8Array(this.#take(first))];
        if (name === undefined) return new Blob(parts, { type: second });
        expectValid(typeof name === 'string' && typeof lastModified === 'number', 'file');
        return new File(parts, name, { type: second, lastModified });
      }
      default:
        return this.#host.dereference(tagged, this);
    }
  }

  /** The next bytes, in a buffer of their own. Each byte is taken once, so a value is no larger than its message. */
  #take(length: unknown): ArrayBuffer {
    const bytes = this.#bytes ?? new Uint8Array(0);
    expectValid(typeof length === 'number' && Number.isInteger(length) && length >= 0, 'bytes');
    expectValid(this.#offset + length <= bytes.length, 'bytes');

    const buffer = bytes.buffer as ArrayBuffer;
    const start = bytes.byteOffset + this.#offset;
    this.#offset += length;
    return length === buffer.byteLength ? buffer : buffer.slice(start, start + length);
  }
}
