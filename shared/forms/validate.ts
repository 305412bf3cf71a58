// Validates a form's values. The page does it for quick feedback, and the server again because a tab is not trusted.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { kindOf } from '../codec/tags.js';
import { isObject } from '../options.js';
import { isFixed, isText, joinPath, type FieldSpec } from './fields.js';
import { initialValue, isIsoDate, isValidDate } from './initial.js';
import type { Validator } from './types.js';

/** A message for the field at `path`. The path of the whole form is `''`. */
export interface Problem {
  path: string;
  message: string;
}

/** For each list, by its path: the index that each row had initially, or -1 for a row that was added. */
export type RowOrigins = Map<string, number[]>;

/** Submits the values to the server, which validates them. If it returns no problems, it has accepted them. */
export type ServerCheck = (values: unknown, origins: RowOrigins) => Promise<Problem[]>;

/** The result of validation. `value` is cleaned up (trimmed, for example), and usable only without problems. */
export interface Validated {
  value: unknown;
  problems: Problem[];
}

/** What validation needs to know about a field, apart from its description and its value. */
export interface FieldState {
  path: string;
  initial: unknown;
  origins: RowOrigins;
  /** Gets the error of a validator that fails, and returns a message for the whole form. The other fields go on. */
  onFailure: (error: unknown) => string;
  /** Inside a list: how many more rows are allowed, counting those of nested lists. */
  budget?: { rows: number };
}

/** Limits the rows of a list. Without it, a small message from a tab could keep the server busy for minutes. */
const MAX_ROWS = 10_000;
const NOT_VALID = 'This value is not valid.';

/** What a person is told of an error that is not meant for them. */
export const FAILED = 'Something went wrong. Please try again.';

/** Checks a value against the field's type and options. If it passes, runs the field's own validator. */
export async function validateField(field: FieldSpec, given: unknown, state: FieldState): Promise<Validated> {
  if (isFixed(field)) return { value: state.initial, problems: [] };

  const validate = field.fields ? validateGroup : field.of ? validateList : validateSingle;
  const { value, problems } = await validate(field, given, state);
  if (problems.length || value === null || value === '') return { value, problems };
  try {
    return { value, problems: await runValidator(field.validate, value, state.path) };
  } catch (error) {
    return invalid('', state.onFailure(error));
  }
}

/** Validates one field on its own, and returns the first error message, if there is one. */
export async function firstError(field: FieldSpec, value: unknown): Promise<string | undefined> {
  const { problems } = await validateField(field, value, {
    path: '',
    initial: undefined,
    origins: new Map(),
    onFailure: (error) => {
      throw error;
    },
  });
  return problems[0]?.message;
}

/** Runs a user's validator. If it throws a `PublicError`, that becomes a problem. Other errors are rethrown. */
export async function runValidator(
  validator: Validator<unknown, unknown> | undefined,
  value: unknown,
  path: string,
): Promise<Problem[]> {
  if (!validator) return [];
  try {
    if ('~standard' in validator) return await runSchema(validator, value, path);
    return toProblems(await validator(value), path);
  } catch (error) {
    if (!isPublicError(error)) throw error;
    return toProblems(error, path);
  }
}

/** Whether an error is a `PublicError`. `instanceof` would fail, as the kit's bundle has its own copy of the class. */
export function isPublicError(error: unknown): error is Error {
  for (let proto = error; proto instanceof Error; proto = Object.getPrototypeOf(proto)) {
    if (proto.name === 'PublicError') return true;
  }
  return false;
}

/** Collects the problems in a validator's result at any depth, since a missed one would let a bad value pass. */
function toProblems(verdict: unknown, path: string): Problem[] {
  if (verdict instanceof Error) return toProblems((isPublicError(verdict) && verdict.message) || false, path);
  if (Array.isArray(verdict)) {
    // In an array, a message applies to the field itself, and an object of messages to the row at that index.
    const isRow = (each: unknown): boolean => isObject(each) && !(each instanceof Error);
    return verdict.flatMap((each, index) => toProblems(each, isRow(each) ? joinPath(path, index) : path));
  }
  if (isObject(verdict)) {
    return Object.entries(verdict).flatMap(([key, each]) => toProblems(each, joinPath(path, key)));
  }
  if (verdict === false) return [{ path, message: NOT_VALID }];
  return typeof verdict === 'string' && verdict ? [{ path, message: verdict }] : [];
}

async function runSchema(schema: StandardSchemaV1, value: unknown, path: string): Promise<Problem[]> {
  const { issues } = await schema['~standard'].validate(value);
  if (issues?.length === 0) return toProblems(false, path);
  return (issues ?? []).map((issue) => {
    const keys = (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step));
    return { path: keys.reduce(joinPath, path), message: issue.message || NOT_VALID };
  });
}

async function validateGroup(group: FieldSpec, given: unknown, state: FieldState): Promise<Validated> {
  if (!isObject(given)) return invalid(state.path, NOT_VALID);

  const results = await Promise.all(
    Object.entries(group.fields ?? {}).map(async ([key, field]) => {
      const value = Object.hasOwn(given, key) ? given[key] : undefined;
      const initial = (state.initial as Record<string, unknown>)[key];
      const path = joinPath(state.path, key);
      return { key, ...(await validateField(field, value, { ...state, path, initial })) };
    }),
  );
  const problems = results.flatMap((result) => result.problems);
  return { value: Object.fromEntries(results.map(({ key, value }) => [key, value])), problems };
}

async function validateList(list: FieldSpec, given: unknown, state: FieldState): Promise<Validated> {
  if (!Array.isArray(given)) return invalid(state.path, NOT_VALID);
  if (list.required && !given.length) return invalid(state.path, 'Add at least one.');
  const { budget = { rows: MAX_ROWS } } = state;
  if ((budget.rows -= given.length) < 0) return invalid(state.path, 'There are too many rows.');

  // A row takes its fixed values from the initial row that it came from. Each initial row can be claimed only once.
  const unclaimed = new Map((state.initial as unknown[]).entries());
  const origins = state.origins.get(state.path);
  const row = list.of as FieldSpec;
  const results: Validated[] = [];
  // Rows are validated one at a time, so that a long list does not start all its validators at once.
  for (const [index, value] of given.entries()) {
    const origin = origins?.[index] ?? -1;
    const initial = unclaimed.has(origin) ? unclaimed.get(origin) : initialValue(row, undefined);
    unclaimed.delete(origin);
    const path = joinPath(state.path, index);
    results.push(await validateField(row, value, { ...state, path, initial, budget }));
  }
  return { value: results.map(({ value }) => value), problems: results.flatMap(({ problems }) => problems) };
}

function validateSingle(field: FieldSpec, given: unknown, { path }: FieldState): Validated {
  const trims = isText(field) && (field.trim ?? field.type !== 'password');
  const value = trims && typeof given === 'string' ? given.trim() : given;
  const problem = field.multiple ? problemWithMany(field, value) : problemWithOne(field, value);
  return problem ? invalid(path, problem) : { value, problems: [] };
}

function problemWithMany(field: FieldSpec, values: unknown): string | undefined {
  if (!Array.isArray(values) || new Set(values).size < values.length) return NOT_VALID;
  if (!values.length) return field.required ? 'Choose at least one.' : undefined;
  return values.map((value) => problemWithType(field, value)).find(Boolean);
}

function problemWithOne(field: FieldSpec, value: unknown): string | undefined {
  const empty = isText(field) ? '' : field.type === 'boolean' ? false : null;
  if (value !== empty) return problemWithType(field, value);
  return field.required ? 'This field is required.' : undefined;
}

function problemWithType(field: FieldSpec, value: unknown): string | undefined {
  const unless = (isValid: boolean, message = NOT_VALID): string | undefined =>
    isValid ? undefined : message;
  switch (field.type) {
    case 'integer':
      if (Number.isInteger(value)) return unless(Number.isSafeInteger(value), 'This number is too large.');
      return 'Enter a whole number.';
    case 'number':
      return unless(Number.isFinite(value), 'Enter a number.');
    case 'boolean':
      return unless(value === true);
    case 'date':
      return unless(typeof value === 'string' && isIsoDate(value), 'Enter a date.');
    case 'datetime':
      return unless(isValidDate(value), 'Enter a date and a time.');
    case 'file':
      return unless(kindOf(value) === 'File', 'Choose a file.');
    case 'choice':
      return unless(!!field.choices?.some((each) => each.value === value), 'Choose one of the options.');
    case 'email':
      return unless(isEmailAddress(value), 'Enter an email address, like name@example.com.');
    case 'url':
      return unless(isWebAddress(value), 'Enter a web address, like https://example.com.');
    case 'textarea':
      return unless(typeof value === 'string');
    default:
      // A one-line input cannot produce a line break. Rejecting one makes the value safe to use in a header.
      return unless(typeof value === 'string' && !/[\r\n]/.test(value));
  }
}

function isEmailAddress(value: unknown): boolean {
  return typeof value === 'string' && value.length < 255 && /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)*$/.test(value);
}

function isWebAddress(value: unknown): boolean {
  if (typeof value !== 'string' || !/^https?:\/\/\S+$/i.test(value)) return false;
  try {
    return Boolean(new URL(value));
  } catch {
    return false;
  }
}

function invalid(path: string, message: string): Validated {
  return { value: undefined, problems: [{ path, message }] };
}
