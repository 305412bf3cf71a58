// Checks of what users pass in, made when they pass it.

import { TabwireError } from '../../shared/errors.js';
import type { AnyFunction } from '../types/values.js';

/** What a valid option is, in words and as a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean];

export const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
export const NAME: Rule = [
  'a string that is not empty',
  (value) => typeof value === 'string' && value !== '',
];
export const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
export const OBJECT: Rule = ['an object', isObject];
export const COUNT: Rule = [
  'a whole number above 0',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
];
export const TIME: Rule = [
  'milliseconds above 0, or Infinity',
  (value) => typeof value === 'number' && value > 0,
];
export const SIGNAL: Rule = ['an AbortSignal', (value) => value instanceof AbortSignal];

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Throws `INVALID_OPTION` for an unknown option or a wrong value. `owner` is who takes them, as in `listen()`. */
export function checkOptions(options: unknown, rules: Record<string, Rule>, owner: string): void {
  if (!isObject(options))
    throw invalidOption(`${owner} takes an object of options, not ${typeName(options)}.`);

  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule)
      throw invalidOption(`${owner} has no option "${name}". It has: ${Object.keys(rules).join(', ')}.`);
    if (value !== undefined && !rule[1](value)) {
      throw invalidOption(`The option "${name}" of ${owner} must be ${rule[0]}, not ${typeName(value)}.`);
    }
  }
}

export function invalidOption(message: string): TabwireError {
  return new TabwireError('INVALID_OPTION', message);
}

export function invalidArgument(caller: string, expected: string, actual: unknown): TabwireError {
  return new TabwireError('INVALID_ARGUMENTS', `${caller}() takes ${expected}, not ${typeName(actual)}.`);
}

export function assertFunction(value: unknown, caller: string): asserts value is AnyFunction {
  if (typeof value !== 'function') throw invalidArgument(caller, 'a function', value);
}

/** Names a wrong value. A string is not shown, since it may be a secret. */
function typeName(value: unknown): string {
  if (typeof value === 'string') return value ? 'a string' : 'an empty string';
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise (await it first)';
  if (Array.isArray(value)) return 'this list';
  return isObject(value) ? 'this object' : String(value);
}
