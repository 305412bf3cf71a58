import { TabwireError } from '../errors.js';
import type { WireLimits } from '../protocol.js';
import { ERROR_CLASSES, VIEW, defineValue, isTagged, kindOf, tooDeep, type Tagged } from './tags.js';
import { copyBytes } from './spare.js';

/** The encoder's settings, and how it encodes values that cannot be copied. */
export interface EncodeContext {
  readonly limits: WireLimits;
  /** Gives the stack that an error is sent with. A page sends stacks, and a server never does. */
  readonly stackOf?: ((error: Error) => unknown) | undefined;
  /** Encodes a function or a class instance. Returning `undefined` refuses it. */
  reference(value: object, encoder: Encoder): Tagged | undefined;
}

/**
 * Turns one value into JSON-safe data and a list of bytes. Arrays and objects are copied, so that each getter runs
 * once and `JSON.stringify` finds no hidden `toJSON`.
 */
export class Encoder {
  /** Copies of the value's bytes, in order. A blob's are still to be read. */
  readonly bytes: (Uint8Array | Blob)[] = [];
  byteLength = 0;

  readonly #context: EncodeContext;
  readonly #label: string;
  /** The objects met so far. `$ref` refers to one by its position here, and the decoder counts in the same way. */
  #seen: Set<object> | undefined;
  /** The position of each object in `#seen`. It is filled only when an object occurs twice, which is rare. */
  #numbers: Map<object, number> | undefined;
  #unnumbered: Iterator<object> | undefined;
  /** The keys that lead to the value being encoded. Its length is the depth. */
  readonly #path: (string | number)[] = [];

  /** `label` is what error messages call the value, such as `args`. */
  constructor(context: EncodeContext, label: string) {
    this.#context = context;
    this.#label = label;
  }

  encode(value: unknown): unknown {
    if (isJson(value)) return value;
    switch (typeof value) {
      case 'number':
        return ['$num', value === 0 ? '-0' : String(value)];
      case 'undefined':
        return ['$undef'];
      case 'bigint':
        // Hexadecimal, because parsing decimal digits takes more than linear time.
        return ['$big', value.toString(16)];
      case 'symbol':
        throw this.#refusal('a symbol');
      default:
        return this.#object(value as object);
    }
  }

  /** Encodes a part of the current value, which error messages will call `key`. */
  child(key: string | number, value: unknown): unknown {
    if (isJson(value)) return value;

    this.#path.push(key);
    const encoded = this.encode(value);
    this.#path.pop();
    return encoded;
  }

  /** The path of the current value, such as `args[0].user.db`. */
  where(): string {
    return this.#label + this.#path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  }

  #object(value: object): unknown {
    const seen = (this.#seen ??= new Set());
    if (seen.size === seen.add(value).size) return ['$ref', this.#numberOf(value, seen)];
    if (this.#path.length > this.#context.limits.depth) throw tooDeep(this.#context.limits.depth);

    if (Array.isArray(value)) return this.#array(value);
    if (isPlain(value)) return this.#record(value);

    const tagged = this.#builtIn(value) ?? this.#context.reference(value, this);
    if (tagged) return tagged;
    throw this.#refusal(
      `an instance of ${(value.constructor as { name?: string } | undefined)?.name ?? 'a class'}`,
    );
  }

  #numberOf(value: object, seen: Set<object>): number | undefined {
    const numbers = (this.#numbers ??= new Map<object, number>());
    this.#unnumbered ??= seen.values();
    while (!numbers.has(value)) numbers.set(this.#unnumbered.next().value as object, numbers.size);
    return numbers.get(value);
  }

  #array(array: unknown[]): unknown[] {
    // A sparse array may be far longer than the memory it takes.
    if (array.length > this.#context.limits.messageBytes / 2)
      throw tooLarge(this.#label, this.#context.limits);

    // `slice` is quicker, but for a subclass it would make another instance of that.
    const result = array.constructor === Array ? array.slice() : Array.from(array);
    for (let index = 0; index < result.length; index++) result[index] = this.child(index, result[index]);
    return isTagged(result) ? ['$', ...result] : result;
  }

  #record(record: Record<string, unknown>): object {
    // The spread makes every key an own property, so that even `__proto__` is assigned as data.
    const result = { ...record };
    // Unlike `Object.keys`, this allocates nothing.
    for (const key in result) {
      const item = result[key];
      if (!isJson(item) && Object.hasOwn(result, key)) result[key] = this.child(key, item);
    }
    return result;
  }

  #builtIn(value: object): Tagged | undefined {
    if (ArrayBuffer.isView(value)) {
      const kind = kindOf(value);
      if (!VIEW.test(kind)) return undefined;
      return ['$bytes', kind, this.#attach(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))];
    }

    const kind = builtInKind(value);
    switch (kind) {
      case 'Date':
        return ['$date', this.encode((value as Date).getTime())];
      case 'RegExp':
        return ['$regexp', (value as RegExp).source, (value as RegExp).flags];
      case 'URL':
        return ['$url', (value as URL).href];
      case 'Map':
        return ['$map', ...this.#items([...(value as Map<unknown, unknown>)].flat(), 2)];
      case 'Set':
        return ['$set', ...this.#items([...(value as Set<unknown>)], 1)];
      case 'ArrayBuffer':
        return ['$bytes', kind, this.#attach(new Uint8Array(value as ArrayBuffer))];
      case 'Blob':
        return ['$blob', this.#attach(value as Blob), (value as Blob).type];
      case 'File': {
        const file = value as File;
        return ['$blob', this.#attach(file), file.type, file.name, file.lastModified];
      }
      case 'Error':
      case 'DOMException':
        return this.#error(value as Error, kind);
      default:
        return undefined;
    }
  }

  #items(items: unknown[], perEntry: number): unknown[] {
    // `map` would take three more stack frames for each level, and a deep value would overflow the stack.
    for (let index = 0; index < items.length; index++)
      items[index] = this.child(Math.floor(index / perEntry), items[index]);
    return items;
  }

  #attach(source: Uint8Array | Blob): number {
    const isBytes = source instanceof Uint8Array;
    const length = isBytes ? source.length : source.size;
    this.byteLength += length;
    if (this.byteLength > this.#context.limits.messageBytes)
      throw tooLarge(this.#label, this.#context.limits);

    // The one copy: the caller may change its bytes while they wait to be sent, or sent again.
    this.bytes.push(isBytes ? copyBytes(source) : source);
    return length;
  }

  #error(error: Error, kind: string): Tagged {
    const fields = {};
    for (const key of new Set([...Object.keys(error), 'cause', 'errors'])) {
      if (!Object.hasOwn(error, key) || /^(name|message|stack)$/.test(key)) continue;
      defineValue(fields, key, this.child(key, error[key as keyof Error]));
    }

    const text = (part: unknown): string => (typeof part === 'string' ? part : '');
    const stack = text(this.#context.stackOf?.(error));
    return [
      '$error',
      kind === 'Error' ? errorClass(error) : kind,
      text(error.name),
      text(error.message),
      stack,
      fields,
    ];
  }

  #refusal(what: string): TabwireError {
    return new TabwireError(
      'NOT_SERIALIZABLE',
      `${this.where()} is ${what}, which cannot be sent. Send the plain data that the other side needs.`,
    );
  }
}

/** Whether a value is a primitive that JSON keeps as it is. */
function isJson(value: unknown): boolean {
  return typeof value === 'number'
    ? Number.isFinite(value) && !Object.is(value, -0)
    : typeof value === 'string' || typeof value === 'boolean' || value === null;
}

/** The error for a message over the size limit. */
export function tooLarge(what: string, limits: WireLimits): TabwireError {
  return new TabwireError(
    'TOO_LARGE',
    `The ${what} would take over ${limits.messageBytes} bytes. Send it in parts, or raise limits.messageBytes.`,
  );
}

/** An object literal from any realm, or one without a prototype. */
function isPlain(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== Object.prototype && prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    return false;
  }
  // `Math`, `console` and a cross-origin window have a `toStringTag`, and a hand-made stream an `asyncIterator`.
  return !(Symbol.toStringTag in value || Symbol.asyncIterator in value);
}

function builtInKind(value: object): string {
  const kind = kindOf(value);
  // An error class that is written as a plain function can be recognized only by its prototype.
  return kind !== 'DOMException' && value instanceof Error ? 'Error' : kind;
}

/** The nearest known class, found by name so that errors from other realms and bundles count too. */
function errorClass(error: Error): string {
  for (let link: unknown = Object.getPrototypeOf(error); link; link = Object.getPrototypeOf(link)) {
    const { name } = link as Error;
    if (name !== 'DOMException' && Object.hasOwn(ERROR_CLASSES, name)) return name;
  }
  return 'Error';
}
