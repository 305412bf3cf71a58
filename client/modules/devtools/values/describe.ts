// Names a value's type and describes it in a line, as V8 does for the DevTools protocol. It runs no getter of the page's.

import { isError, prototypeChain, readKind, readProperty, readText } from '../../inspect.js';
import { stackFrames, withoutVueProxy } from '../../preview.js';

/** What a `Runtime.RemoteObject` says of a value, apart from its id and its preview. */
export interface Description {
  type: string;
  subtype?: string | undefined;
  className?: string;
  description: string;
}

/** One entry of a map or a set, as `[[Entries]]` lists it. That of a set has no `key`. */
export interface Entry {
  key?: unknown;
  value: unknown;
}

const ENTRIES = new WeakSet();

const TYPED_ARRAY = Reflect.getPrototypeOf(Int8Array.prototype) as object;
/** For each subtype, a prototype and a getter or method of it, which throws for any other value. */
const BRANDS: [subtype: string, prototype: object, member: string, isCount?: boolean][] = [
  ['date', Date.prototype, 'getTime'],
  ['regexp', RegExp.prototype, 'source'],
  ['map', Map.prototype, 'size', true],
  ['set', Set.prototype, 'size', true],
  ['weakmap', WeakMap.prototype, 'has'],
  ['weakset', WeakSet.prototype, 'has'],
  ['arraybuffer', ArrayBuffer.prototype, 'byteLength', true],
  ['dataview', DataView.prototype, 'byteLength', true],
  ['typedarray', TYPED_ARRAY, 'length', true],
  ['node', Node.prototype, 'nodeType'],
];
/** The subtypes that cannot be tested without an effect, by their kind. */
const KINDS: [subtype: string, kind: RegExp][] = [
  ['array', /^(Arguments|NodeList|DOMTokenList|HTML\w*Collection)$/],
  ['promise', /^Promise$/],
  ['iterator', /^(Map|Set) Iterator$/],
  ['generator', /^(Async)?Generator$/],
];

/** The value to show. Vue's proxy of a map or a set would hide its entries. */
export function unwrap(value: unknown): unknown {
  try {
    return typeof value === 'object' && value ? withoutVueProxy(value) : value;
  } catch {
    return value;
  }
}

/** It never throws. */
export function describe(value: unknown): Description {
  const type = typeof value;
  if (Object(value) !== value) {
    const description = Object.is(value, -0) ? '-0' : String(value) + (type === 'bigint' ? 'n' : '');
    return { type, subtype: value === null ? 'null' : undefined, description };
  }
  try {
    return describeObject(value as object);
  } catch {
    // A revoked proxy refuses every question.
    return { type, className: 'Object', description: '[unreadable]' };
  }
}

/** Makes an object that is described as an entry. */
export function createEntry(entry: Entry): Entry {
  const created = Object.assign(Object.create(null) as Entry, entry);
  ENTRIES.add(created);
  return created;
}

/** Whether an object is the prototype of a class, and so has the class's getters and none of its state. */
export function isPrototype(object: object): boolean {
  return readProperty(readProperty(object, 'constructor'), 'prototype') === object;
}

function describeObject(object: object): Description {
  const className = classOf(object);
  if (typeof object === 'function')
    return { type: 'function', className, description: Function.prototype.toString.call(object) };

  const [subtype, count] = subtypeOf(object);
  const description = count === undefined ? textOf(object, subtype, className) : `${className}(${count})`;
  return { type: 'object', subtype, className, description };
}

/** With the subtype of a collection comes its size. */
function subtypeOf(object: object): [subtype?: string, count?: number] {
  if (ENTRIES.has(object)) return ['internal#entry'];
  if (Array.isArray(object)) return ['array', object.length];
  const kind = readKind(object);
  // This spares plain objects the exceptions below, which are slow.
  if (isPrototype(object) || (kind === 'Object' && prototypeChain(object).length <= 2)) return [];
  if (isError(object) || kind === 'DOMException') return ['error'];

  const [named] = KINDS.find(([, pattern]) => pattern.test(kind)) ?? [];
  if (named) return named === 'array' ? [named, Number(readProperty(object, 'length'))] : [named];
  for (const [subtype, prototype, member, isCount] of BRANDS) {
    const { get, value: method } = Reflect.getOwnPropertyDescriptor(prototype, member) as Record<
      string,
      unknown
    >;
    try {
      const result: unknown = Reflect.apply((get ?? method) as () => unknown, object, []);
      return isCount ? [subtype, result as number] : [subtype];
    } catch {
      // It is of another type.
    }
  }
  return [];
}

/** The name of the nearest constructor or `Symbol.toStringTag`. */
function classOf(object: object): string {
  for (const holder of prototypeChain(object)) {
    const own = (key: PropertyKey): unknown => Reflect.getOwnPropertyDescriptor(holder, key)?.value;
    const name = holder === object ? undefined : readText(own('constructor'), 'name');
    if (name && name !== 'Object') return name;
    const tag = own(Symbol.toStringTag);
    if (typeof tag === 'string') return tag;
  }
  return readKind(object);
}

function textOf(object: object, subtype: string | undefined, className: string): string {
  switch (subtype) {
    case 'date':
      return Date.prototype.toString.call(object);
    case 'regexp':
      return RegExp.prototype.toString.call(object);
    case 'error':
      return errorText(object, className);
    case 'node':
      return nodeText(object);
    case 'internal#entry': {
      const [first = '', second] = Object.values(object).map((part) =>
        typeof part === 'string' ? `"${part}"` : describe(part).description,
      );
      return second === undefined ? first : `{${first} => ${second}}`;
    }
    default:
      return className;
  }
}

function errorText(error: object, className: string): string {
  const name = readText(error, 'name') ?? 'Error';
  const headline = [name === 'Error' ? className : name, readText(error, 'message')]
    .filter(Boolean)
    .join(': ');
  // Below the page's frames come tabwire's own.
  return (
    headline +
    stackFrames(error)
      .join('')
      .replace(/\n.*tabwire:\/\/[^]*/, '')
  );
}

function nodeText(node: object): string {
  const name = readText(node, 'nodeName') ?? '';
  if (readProperty(node, 'nodeType') === Node.DOCUMENT_TYPE_NODE) return `<!DOCTYPE ${name}>`;
  if (readProperty(node, 'nodeType') !== Node.ELEMENT_NODE) return name;

  // A form's fields may hide its properties.
  const attribute = (key: string): string => Element.prototype.getAttribute.call(node, key) ?? '';
  const classes = (attribute('class').match(/\S+/g) ?? []).map((each) => `.${each}`);
  return [name.toLowerCase(), attribute('id') && `#${attribute('id')}`, ...classes].join('');
}
