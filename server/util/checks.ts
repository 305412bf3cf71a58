import { invalidArgument } from '../../shared/options.js';
import type { AnyFunction } from '../types/values.js';

export * from '../../shared/options.js';

/** Throws `INVALID_ARGUMENTS` unless `value`, an argument of the function named `caller`, is a function. */
export function assertFunction(value: unknown, caller: string): asserts value is AnyFunction {
  if (typeof value !== 'function') throw invalidArgument(caller, 'a function', value);
}
