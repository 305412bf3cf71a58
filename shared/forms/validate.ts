// Judges an answer. The page does so to help the person, and the server again because a tab can lie.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { kindOf } from '../codec/tags.js';
import { isFixed, isText, pathTo, type FieldSpec } from './fields.js';
import { initialValue, isDay, isMoment } from './initial.js';
import { isObject } from '../options.js';
import type { Validator } from './types.js';

/** A message for the field at `path`. The path of the whole form is `''`. */
export interface Problem {
  path: string;
  message: string;
}

/** For the path of each list, which of its first rows each row is now, or -1 for one that was added. */
export type Origins = Map<string, number[]>;

/** The server's last word on an answer. With no problems, the server has taken it. */
export type ServerCheck = (values: unknown, origins: Origins) => Promise<Problem[]>;

/** A value as it may be used, if there are no problems. */
export interface Finding {
  value: unknown;
  problems: Problem[];
}

/** Where a field's value is, and what it was at first. */
export interface Place {
  path: string;
  initial: unknown;
  origins: Origins;
  /** Inside a list: how many more rows it and the lists in it may have. */
  allowance?: { rows: number };
}

/** Far more than a person adds. A few bytes from a tab could otherwise keep the server busy for minutes. */
const MAX_ROWS = 10_000;
const NOT_VALID = 'This value is not valid.';
const EMAIL = /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)*$/;

/** Checks a value against its field, and if that holds asks the field's validator. */
export async function examine(field: FieldSpec, given: unknown, place: Place): Promise<Finding> {
  if (isFixed(field)) return { value: place.initial, problems: [] };

  const { value, problems } = await (field.fields
    ? examineGroup(field.fields, given, place)
    : field.of
      ? examineList(field, field.of, given, place)
      : examineSingle(field, given, place.path));
  if (problems.length || value === null || value === '') return { value, problems };
  return { value, problems: await consult(field.validate, value, place.path) };
}

/** Asks a validator. A `PublicError` that it throws is its verdict; any other error passes. */
export async function consult(
  validator: Validator<unknown, unknown> | undefined,
  value: unknown,
  path: string,
): Promise<Problem[]> {
  if (!validator) return [];
  if ('~standard' in validator) return consultSchema(validator, value, path);

  let verdict: unknown;
  try {
    verdict = await validator(value);
  } catch (error) {
    if (!isPublic(error)) throw error;
    verdict = error.message || false;
  }
  return problemsOf(verdict, path);
}

/** Whether an error is a `PublicError`. The kit's bundle has a class of its own, so `instanceof` cannot tell. */
export function isPublic(error: unknown): error is Error {
  for (let link = error; link instanceof Error; link = Object.getPrototypeOf(link)) {
    if (link.name === 'PublicError') return true;
  }
  return false;
}

/** Finds the refusals in a verdict at any depth, since one that was overlooked would pass for consent. */
function problemsOf(verdict: unknown, path: string): Problem[] {
  if (verdict instanceof Error) return problemsOf((isPublic(verdict) && verdict.message) || false, path);
  if (Array.isArray(verdict)) {
    // Messages are all about the field itself. Objects of messages are about its rows.
    const isRow = (each: unknown): boolean => isObject(each) && !(each instanceof Error);
    return verdict.flatMap((each, index) => problemsOf(each, isRow(each) ? pathTo(path, index) : path));
  }
  if (isObject(verdict)) {
    return Object.entries(verdict).flatMap(([key, each]) => problemsOf(each, pathTo(path, key)));
  }
  if (verdict === false) return [{ path, message: NOT_VALID }];
  return typeof verdict === 'string' && verdict ? [{ path, message: verdict }] : [];
}

async function consultSchema(schema: StandardSchemaV1, value: unknown, path: string): Promise<Problem[]> {
  const { issues } = await schema['~standard'].validate(value);
  if (issues?.length === 0) return problemsOf(false, path);
  return (issues ?? []).map((issue) => {
    const keys = (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step));
    return { path: keys.reduce(pathTo, path), message: issue.message || NOT_VALID };
  });
}

async function examineGroup(
  fields: Record<string, FieldSpec>,
  given: unknown,
  place: Place,
): Promise<Finding> {
  if (!isObject(given)) return refusal(place.path, NOT_VALID);

  const entries = Object.entries(fields);
  const findings = await Promise.all(
    entries.map(([key, field]) =>
      examine(field, Object.hasOwn(given, key) ? given[key] : undefined, {
        ...place,
        path: pathTo(place.path, key),
        initial: (place.initial as Record<string, unknown>)[key],
      }),
    ),
  );
  return {
    value: Object.fromEntries(entries.map(([key], index) => [key, findings[index]?.value])),
    problems: findings.flatMap(({ problems }) => problems),
  };
}

async function examineList(list: FieldSpec, row: FieldSpec, given: unknown, place: Place): Promise<Finding> {
  if (!Array.isArray(given)) return refusal(place.path, NOT_VALID);
  if (list.required && !given.length) return refusal(place.path, 'Add at least one.');
  const { allowance = { rows: MAX_ROWS } } = place;
  if ((allowance.rows -= given.length) < 0) return refusal(place.path, 'There are too many rows.');

  // A row gets its fixed values from the row that it was at first, which no second row can claim.
  const unclaimed = new Map((place.initial as unknown[]).entries());
  const origins = place.origins.get(place.path);
  const findings: Finding[] = [];
  // One by one, so that a long list does not start all its validators at once.
  for (const [index, value] of given.entries()) {
    const origin = origins?.[index] ?? -1;
    const initial = unclaimed.has(origin) ? unclaimed.get(origin) : initialValue(row, undefined);
    unclaimed.delete(origin);
    findings.push(
      await examine(row, value, { ...place, path: pathTo(place.path, index), initial, allowance }),
    );
  }
  return {
    value: findings.map(({ value }) => value),
    problems: findings.flatMap(({ problems }) => problems),
  };
}

function examineSingle(field: FieldSpec, given: unknown, path: string): Finding {
  const trims = isText(field) && (field.trim ?? field.type !== 'password');
  const value = trims && typeof given === 'string' ? given.trim() : given;
  const problem = field.multiple ? problemWithMany(field, value) : problemWithOne(field, value);
  return problem ? refusal(path, problem) : { value, problems: [] };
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
  const unless = (holds: boolean, message = NOT_VALID): string | undefined => (holds ? undefined : message);
  switch (field.type) {
    case 'integer':
      if (Number.isInteger(value)) return unless(Number.isSafeInteger(value), 'This number is too large.');
      return 'Enter a whole number.';
    case 'number':
      return unless(Number.isFinite(value), 'Enter a number.');
    case 'boolean':
      return unless(value === true);
    case 'date':
      return unless(typeof value === 'string' && isDay(value), 'Enter a date.');
    case 'datetime':
      return unless(isMoment(value), 'Enter a date and a time.');
    case 'file':
      return unless(kindOf(value) === 'File', 'Choose a file.');
    case 'choice':
      return unless(
        field.choices?.some((each) => each.value === value) === true,
        'Choose one of the options.',
      );
    case 'email':
      return unless(
        typeof value === 'string' && value.length < 255 && EMAIL.test(value),
        'Enter an email address, like name@example.com.',
      );
    case 'url':
      return unless(isWebAddress(value), 'Enter a web address, like https://example.com.');
    case 'textarea':
      return unless(typeof value === 'string');
    default:
      // No one-line input gives a line break, so code that puts the value in a header need not fear one.
      return unless(typeof value === 'string' && !/[\r\n]/.test(value));
  }
}

function isWebAddress(value: unknown): boolean {
  if (typeof value !== 'string' || !/^https?:\/\/\S+$/i.test(value)) return false;
  try {
    return Boolean(new URL(value));
  } catch {
    return false;
  }
}

function refusal(path: string, message: string): Finding {
  return { value: undefined, problems: [{ path, message }] };
}
