import { expectValid } from '../errors.js';
import type { WireLimits } from '../protocol.js';
import { ERROR_CLASSES, VIEW, defineValue, isTagged, tooDeep, type Tagged } from './tags.js';

/** Rejects, by throwing, values that would cost far more time or memory than their size suggests. */
export interface DecodeGuard {
  /** Called before each tagged object is created. Returns `size` plus the memory that the object will take. */
  checkTagged(tagged: Tagged, size: number): number;
  /** Called before each batch of keys is added to a large Map or Set. */
  checkBatch(isFirst: boolean): void;
}

/** The decoder's settings, and how it decodes the tags that stand for references and not for copies. */
export interface DecodeContext {
  readonly limits: WireLimits;
  readonly guard?: DecodeGuard | undefined;
  /** Returns what a reference refers to, or throws. */
  dereference(tagged: Tagged, decoder: Decoder): unknown;
  /** Replaces a function under the key `then`, which `await` would otherwise call. */
  replaceThen(then: object): unknown;
  /** Builds an error's stack from its first line and the stack that it arrived with. */
  mapStack(headline: string, stack: string): string;
}

/** Stands in a decoded value for a promise whose result is still to come. */
export class Placeholder {
  value: unknown;
}

/** An estimate of the memory that any object takes, however small it was on the wire. */
const OBJECT_SIZE = 64;
/** How many items are added to a Map or Set between two checks by the guard. */
const BATCH = 1024;

/** Turns freshly parsed JSON back into the value, in place. Nothing in the input is trusted. */
export class Decoder {
  readonly #context: DecodeContext;
  readonly #bytes: Uint8Array | undefined;
  #offset = 0;
  #depth = 0;
  #taggedSize = 0;
  readonly #seen: unknown[] = [];
  /** Steps to repeat once the placeholders have their values. */
  #patches: (() => void)[] | undefined;

  /** The decoder may keep `bytes` as part of the value. */
  constructor(context: DecodeContext, bytes?: Uint8Array) {
    this.#context = context;
    this.#bytes = bytes;
  }

  /** An estimate of the memory that the decoded value takes beyond the length of its message. */
  get size(): number {
    return this.#taggedSize + OBJECT_SIZE * this.#seen.length;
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
        // This tests the index and not the value, because a promised argument may have resolved to `undefined`.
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
        this.#checkTagged(encoded);
        return this.#error(encoded);
      default: {
        this.#checkTagged(encoded);
        // Its slot stays a hole until it has been created, so that its own parts cannot refer to it.
        const index = this.#seen.length++;
        return (this.#seen[index] = this.#leaf(encoded));
      }
    }
  }

  /** Decodes a value that is nested in a reference's tag. */
  child(encoded: unknown): unknown {
    this.#descend();
    const value = this.decode(encoded);
    this.#depth--;
    return value;
  }

  /** A stand-in for a result still to come. {@link fillPlaceholders} puts its value wherever it was used. */
  placeholder(): Placeholder {
    this.#patches ??= [];
    return new Placeholder();
  }

  fillPlaceholders(): void {
    for (const patch of this.#patches ?? []) patch();
  }

  #checkTagged(tagged: Tagged): void {
    this.#taggedSize = this.#context.guard?.checkTagged(tagged, this.#taggedSize) ?? 0;
  }

  #descend(): void {
    if (this.#depth++ > this.#context.limits.depth) throw tooDeep(this.#context.limits.depth);
  }

  /** Decodes `items` in place. `owner` is the object that a `$ref` to them resolves to. */
  #array(items: unknown[], owner: object): unknown[] {
    this.#seen.push(owner);
    this.#descend();
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (typeof item === 'object' && item !== null) this.#put(items, index, item);
    }
    this.#depth--;
    return items;
  }

  #record(record: Record<string, unknown>, owner: object): Record<string, unknown> {
    this.#seen.push(owner);
    this.#descend();
    for (const key in record) {
      const item = record[key];
      if (typeof item === 'object' && item !== null && Object.hasOwn(record, key))
        this.#put(record, key, item);
    }
    this.#depth--;
    return record;
  }

  /** `key` is an own property already, so assigning to it reaches no setter and no prototype. */
  #put(container: object, key: string | number, item: object): void {
    const value = this.decode(item);
    if (value === item) return;

    this.#assign(container, key, value);
    if (value instanceof Placeholder) this.#patches?.push(() => this.#assign(container, key, value.value));
  }

  #assign(container: object, key: string | number, value: unknown): void {
    (container as Record<string, unknown>)[key] =
      key === 'then' && typeof value === 'function' ? this.#context.replaceThen(value) : value;
  }

  /** Runs `fill` now, and again once the placeholders have their values. */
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
        if (items.length > BATCH && index % BATCH === 0) this.#context.guard?.checkBatch(!index);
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
    defineValue(error, 'stack', this.#context.mapStack(headline, stack), false);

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
        return this.#context.dereference(tagged, this);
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
