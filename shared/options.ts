// Checks of what users pass to the kit. Both ends use them, so they give the same errors.

import { TabwireError } from './errors.js';

/** What a valid option is, in words and as a test. */
export type Expectation = readonly [expected: string, test: (value: unknown) => boolean];

/** What options may be, by name. */
export type Expectations = Record<string, Expectation>;

/** The usual kinds of option. */
export const IS = {
  anything: ['anything', () => true],
  text: ['a string', (value) => typeof value === 'string'],
  flag: ['true or false', (value) => typeof value === 'boolean'],
  function: ['a function', (value) => typeof value === 'function'],
  object: ['an object', isRecord],
  list: ['a list', Array.isArray],
  time: ['milliseconds above 0, or Infinity', (value) => typeof value === 'number' && value > 0],
} satisfies Expectations;

/** Whether a value is an object, and not a list. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Throws `INVALID_OPTION` for an unknown option or a wrong value. `owner` is who takes them, as in `notify()`. */
export function expectOptions(options: unknown, expectations: Expectations, owner: string): void {
  if (!isRecord(options)) throw badOption(`The options of ${owner} must be an object.`);

  for (const [name, value] of Object.entries(options)) {
    const expectation = Object.hasOwn(expectations, name) ? expectations[name] : undefined;
    if (!expectation) {
      throw badOption(
        `There is no option "${name}" for ${owner}. Use: ${Object.keys(expectations).join(', ')}.`,
      );
    }
    if (value !== undefined && !expectation[1](value)) {
      throw badOption(`The option "${name}" of ${owner} must be ${expectation[0]}.`);
    }
  }
}

/** Throws `INVALID_ARGUMENTS` unless an argument is as expected. `what` names it, as in `The handler of on()`. */
export function expectArgument(value: unknown, [expected, test]: Expectation, what: string): void {
  if (!test(value)) throw new TabwireError('INVALID_ARGUMENTS', `${what} must be ${expected}.`);
}

/** The error for a wrong option. */
export function badOption(message: string): TabwireError {
  return new TabwireError('INVALID_OPTION', message);
}
