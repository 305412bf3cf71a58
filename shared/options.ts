// Checks of the options and arguments that users pass in. The server and the UI kit both use them.

import { TabwireError, usageError } from './errors.js';

/** What a valid value is: a description for the error message, and a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean];

export const ANY: Rule = ['anything', () => true];
export const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
export const NAME: Rule = ['a string that is not empty', (text) => typeof text === 'string' && text !== ''];
export const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
export const OBJECT: Rule = ['an object', isObject];
export const LIST: Rule = ['a list', Array.isArray];
export const COUNT: Rule = ['a whole number above 0', (n) => Number.isSafeInteger(n) && (n as number) > 0];
export const TIME: Rule = ['milliseconds above 0, or Infinity', (ms) => typeof ms === 'number' && ms > 0];
export const SIGNAL: Rule = ['an AbortSignal', (value) => value instanceof AbortSignal];

/** Whether a value is an object other than an array. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Throws `INVALID_OPTION` for an unknown option or a wrong value. The message names `owner`, which takes the options
 * (such as `listen()`), and `part`, if they describe only a part of it (such as `button 2`).
 */
export function checkOptions(options: unknown, rules: Record<string, Rule>, owner: string, part = ''): void {
  const forPart = part && ` for ${part}`;
  if (!isObject(options))
    throw invalidOption(`${owner} takes an object of options${forPart}, not ${typeName(options)}.`);

  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const known = Object.keys(rules).join(', ');
      throw invalidOption(`${owner} has no option "${name}"${forPart}. It has: ${known}.`);
    }
    const [expected, test] = rule;
    if (value === undefined || test(value)) continue;
    throw invalidOption(
      `The option "${name}" of ${part || owner} must be ${expected}, not ${typeName(value)}.`,
    );
  }
}

/** Throws `INVALID_ARGUMENTS` unless `value` passes the rule. `what` names it, as in `The handler of on()`. */
export function checkArgument(value: unknown, [expected, test]: Rule, what: string): void {
  if (!test(value)) throw usageError(`${what} must be ${expected}.`);
}

export function invalidOption(message: string): TabwireError {
  return new TabwireError('INVALID_OPTION', message);
}

export function invalidArgument(caller: string, expected: string, actual: unknown): TabwireError {
  return usageError(`${caller}() takes ${expected}, not ${typeName(actual)}.`);
}

/** Describes a wrong value for an error message. A string is never quoted, since it may be a secret. */
function typeName(value: unknown): string {
  if (typeof value === 'string') return value ? 'a string' : 'an empty string';
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise (await it first)';
  if (Array.isArray(value)) return 'this list';
  return isObject(value) ? 'this object' : String(value);
}
