// Computes a form's initial values from its `values` option and the defaults of its fields.

import { kindOf } from '../codec/tags.js';
import { invalidOption, isObject } from '../options.js';
import { isFixed, mapFields, joinPath, type FieldSpec, type FormSpec } from './fields.js';

/** Treats a whole form as one group field. */
export function rootField({ fields }: FormSpec): FieldSpec {
  return { type: 'group', fields };
}

/** A field's initial value: `given`, or else its default, or else the empty value of its type. */
export function initialValue(field: FieldSpec, given: unknown, path = ''): unknown {
  const value = given === undefined ? field.default : given;
  const converted = convertValue(field, value ?? null, path, given === undefined);
  if (converted !== undefined) return converted;
  const kind = kindOf(value).toLowerCase();
  throw invalidOption(`The ${field.type} field "${path}" cannot start with this ${kind}.`);
}

/** Whether `text` is a date that exists, written like `2031-02-28`. */
export function isIsoDate(text: string): boolean {
  const date = new Date(text);
  return /^\d{4}-\d\d-\d\d$/.test(text) && isValidDate(date) && date.toISOString().startsWith(text);
}

/** Whether a value is a valid `Date`. */
export function isValidDate(value: unknown): value is Date {
  return kindOf(value) === 'Date' && !Number.isNaN((value as Date).getTime());
}

/** Converts a value to the field's type. Returns `undefined` if that is not possible. */
function convertValue(field: FieldSpec, value: unknown, path: string, isDefault: boolean): unknown {
  switch (field.type) {
    case 'hidden':
      return value;
    case 'file':
      return field.multiple ? [] : null;
    case 'boolean':
      // Some databases store booleans as 0 and 1.
      return [null, false, true, 0, 1].includes(value as null) ? Boolean(value) : undefined;
    case 'integer':
    case 'number': {
      if (value === null || (typeof value === 'string' && !value.trim())) return null;
      const number = typeof value === 'string' ? Number(value) : value;
      return Number.isFinite(number) ? number : undefined;
    }
    case 'date':
    case 'datetime': {
      if (value === null || value === '') return null;
      const date = typeof value === 'string' ? new Date(value) : value;
      if (!isValidDate(date)) return undefined;
      // `Date` alone would turn 30 February into a day in March, and guess the month of `05/06/2031`.
      const day = (typeof value === 'string' ? value : date.toISOString()).slice(0, 10);
      if (!isIsoDate(day)) return undefined;
      return field.type === 'datetime' ? date : day;
    }
    case 'choice':
      return convertChoice(field, value, isDefault);
    case 'group':
      if (value !== null && !isObject(value)) return undefined;
      return mapFields(field.fields ?? {}, (child, key) =>
        initialValue(child, readProperty(value, key), joinPath(path, key)),
      );
    case 'list':
      if (value !== null && !Array.isArray(value)) return undefined;
      // Check the row's default now. Otherwise a wrong one would only show as an Add button that does nothing.
      initialValue(field.of as FieldSpec, undefined, `${path}[]`);
      return (value ?? []).map((row, index) =>
        initialValue(field.of as FieldSpec, row, joinPath(path, index)),
      );
    default:
      if (typeof value === 'number') return String(value);
      return value === null ? '' : typeof value === 'string' ? value : undefined;
  }
}

/** A stored value that is no longer among the choices is dropped. A default that is not among them is an error. */
function convertChoice(field: FieldSpec, value: unknown, isDefault: boolean): unknown {
  const wanted = value === null ? [] : [value].flat();
  const offered = wanted.filter((each) => field.choices?.some((choice) => choice.value === each));
  if (isDefault && offered.length < wanted.length) return undefined;

  const chosen = isFixed(field) ? wanted : offered;
  return field.multiple ? chosen : (chosen[0] ?? null);
}

/** Reads inherited properties too, such as a model's getters, but not those of `Object.prototype`. */
function readProperty(record: Record<string, unknown> | null, key: string): unknown {
  return record && (Object.hasOwn(record, key) || !(key in Object.prototype)) ? record[key] : undefined;
}
