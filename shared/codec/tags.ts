// An encoded value is JSON. What JSON lacks is an array that starts with a tag: a string that starts with `$`.
// A user's array that looks like one gets the tag `$` in front. Bytes are sent separately, in order of use.

import { PublicError, TabwireError } from '../errors.js';

/** A value in tagged form. */
export type Tagged = [tag: string, ...parts: unknown[]];

/** Whether an array starts like a tagged value. */
export function isTagged(array: readonly unknown[]): array is Tagged {
  const first = array[0];
  return typeof first === 'string' && first.charCodeAt(0) === 36;
}

/** A value's built-in kind, such as `Date`. Unlike `instanceof`, it works for objects of other realms. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** The typed arrays, and `DataView`. */
export const VIEW =
  /^(DataView|Uint8ClampedArray|(Int|Uint)(8|16|32)Array|Float(16|32|64)Array|Big(Int|Uint)64Array)$/;

/** The error classes that keep their identity across the wire. */
export const ERROR_CLASSES: Record<string, { prototype: Error }> = {
  Error,
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
  EvalError,
  URIError,
  AggregateError,
  TabwireError,
  PublicError,
  DOMException,
};

/** Adds a property as plain data, even one named `__proto__` or one that the prototype has a getter for. */
export function defineValue(target: object, key: string, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** The error for a value that is nested past the limit. */
export function tooDeep(limit: number): TabwireError {
  return new TabwireError(
    'TOO_LARGE',
    `The value is nested over ${limit} deep. Flatten it, or raise limits.depth.`,
  );
}
