// Reads the page's objects without running the page's getters, which may throw, log or change something.

import { kindOf } from '../../shared/codec/tags.js';

/** A proxy can make up a prototype chain that never ends. */
const MAX_PROTOTYPES = 30;

/** An object and its prototypes, nearest first. */
export function prototypeChain(value: object): object[] {
  const chain: object[] = [];
  let next: object | null = value;
  for (; next && chain.length < MAX_PROTOTYPES; next = Reflect.getPrototypeOf(next)) chain.push(next);
  return chain;
}

/** Whether a function is the browser's own. A bound function prints like one, but is not. */
export function isBuiltIn(fn: unknown): boolean {
  return (
    typeof fn === 'function' &&
    /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(fn)) &&
    !fn.name.startsWith('bound ')
  );
}

/** The value of a property, or `undefined` if only a getter of the page's own could tell it. */
export function readProperty(value: unknown, key: PropertyKey): unknown {
  if (Object(value) !== value) return undefined;
  try {
    for (const holder of prototypeChain(value as object)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
      if (descriptor) return isBuiltIn(descriptor.get) ? descriptor.get?.call(value) : descriptor.value;
    }
  } catch {
    // A revoked proxy and a window of another origin refuse to be read.
  }
  return undefined;
}

/** The same, for a property that should be a string. */
export function readText(value: unknown, key: PropertyKey): string | undefined {
  const text = readProperty(value, key);
  return typeof text === 'string' ? text : undefined;
}

/** Like `kindOf`, which would run a getter for `Symbol.toStringTag`. */
export function readKind(value: object): string {
  return Symbol.toStringTag in value ? (readText(value, Symbol.toStringTag) ?? 'Object') : kindOf(value);
}

/** Whether a value is an error, of this frame or another. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || (Object(value) === value && readKind(value as object) === 'Error');
}
