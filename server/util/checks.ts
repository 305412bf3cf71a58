import { invalidArgument } from '../../shared/options.js';
import type { AnyFunction } from '../types/values.js';

export * from '../../shared/options.js';

/** Throws `INVALID_ARGUMENTS` unless `value`, an argument of the function named `caller`, is a function. */
export function assertFunction(value: unknown, caller: string): asserts value is AnyFunction {
  if (typeof value !== 'function') throw invalidArgument(caller, 'a function', value);
}

/** A number from a tab, rounded, or `undefined` if it is negative, too large or no number. */
export function wholeNumber(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && value < 2 ** 48 ? Math.round(value) : undefined;
}
