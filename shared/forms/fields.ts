// Turns the description of a form into one regular shape, or says what is wrong with it.

import { IS, badOption, expectOptions, isRecord, type Expectation, type Expectations } from '../options.js';
import type { ChoiceValue, DialogButton, Validator } from './types.js';

/** A checked field. It is also a valid description, so the server can send it on to the page. */
export interface FieldSpec {
  type: keyof typeof OPTIONS_BY_TYPE;
  label?: string;
  help?: string;
  default?: unknown;
  required?: boolean;
  readOnly?: boolean;
  disabled?: boolean;
  validate?: Validator<unknown, unknown> | undefined;
  placeholder?: string;
  autocomplete?: string;
  filter?: (text: string) => unknown;
  trim?: boolean;
  accept?: string;
  multiple?: boolean;
  expanded?: boolean;
  choices?: { value: ChoiceValue; label: string }[];
  fields?: Record<string, FieldSpec>;
  of?: FieldSpec;
}

/** A checked form. */
export interface FormSpec {
  title?: string | undefined;
  message?: string | undefined;
  fields: Record<string, FieldSpec>;
  values?: unknown;
  validate?: Validator<unknown, unknown> | undefined;
  buttons?: readonly DialogButton[] | undefined;
}

const VALIDATOR: Expectation = [
  'a function or a Standard Schema',
  (value) => typeof value === 'function' || (isRecord(value) && '~standard' in value),
];

const SHOWN = { type: IS.text, label: IS.text, help: IS.text, readOnly: IS.flag, disabled: IS.flag };
const COMMON = { ...SHOWN, default: IS.anything, required: IS.flag, validate: VALIDATOR };
const TYPED = { ...COMMON, placeholder: IS.text, autocomplete: IS.text, filter: IS.function };
const TEXT = { ...TYPED, trim: IS.flag };

const OPTIONS_BY_TYPE = {
  text: TEXT,
  password: TEXT,
  textarea: TEXT,
  email: TEXT,
  url: TEXT,
  integer: TYPED,
  number: TYPED,
  boolean: COMMON,
  date: COMMON,
  datetime: COMMON,
  file: { ...SHOWN, required: IS.flag, validate: VALIDATOR, accept: IS.text, multiple: IS.flag },
  hidden: { ...SHOWN, default: IS.anything },
  choice: { ...COMMON, choices: IS.list, multiple: IS.flag, expanded: IS.flag, placeholder: IS.text },
  group: { ...SHOWN, default: IS.anything, validate: VALIDATOR, fields: IS.object },
  list: { ...COMMON, of: IS.anything },
} satisfies Record<string, Expectations>;

const DIALOG: Expectations = {
  fields: IS.object,
  values: ['an object', (value) => value === null || isRecord(value)],
  validate: VALIDATOR,
  buttons: IS.list,
};
const OPTIONS_BY_HELPER = { modalDialog: DIALOG, form: { ...DIALOG, title: IS.text, message: IS.text } };
const BUTTON = { label: IS.text, action: IS.function, primary: IS.flag };

/** Checks the options of `modalDialog` or `form`. */
export function parseForm(options: unknown, helper: keyof typeof OPTIONS_BY_HELPER): FormSpec {
  expectOptions(options, OPTIONS_BY_HELPER[helper], `${helper}()`);
  const form = options as Partial<FormSpec>;

  for (const [index, button] of (form.buttons ?? []).entries()) {
    expectOptions(button, BUTTON, `button ${index + 1}`);
    const { label, action } = button as Partial<DialogButton>;
    if (!label || !action) throw badOption(`Button ${index + 1} needs a label and an action.`);
  }
  return { ...form, fields: parseFields(form.fields ?? {}, '', {}) };
}

/** Unless a button says that it is the primary one, that is the first whose action is `dialogOk`. */
export function withPrimary(buttons: readonly DialogButton[], dialogOk: unknown): DialogButton[] {
  const primary =
    buttons.find((button) => button.primary) ??
    buttons.find((button) => button.primary === undefined && button.action === dialogOk);
  return buttons.map((button) => ({ ...button, primary: button === primary }));
}

/** The name of a part of a field, such as `address.city` or `tags.0`. */
export function pathTo(parent: string, key: string | number): string {
  return parent ? `${parent}.${key}` : String(key);
}

/** Whether the person has no say in a field's value. */
export function isFixed({ type, readOnly, disabled }: FieldSpec): boolean {
  return type === 'hidden' || readOnly === true || disabled === true;
}

/** Whether a field's value is a string, with `''` for none. */
export function isText({ type }: FieldSpec): boolean {
  return OPTIONS_BY_TYPE[type] === TEXT;
}

/** An object with the same keys as `fields`, whatever they are called. */
export function mapFields<F, T>(
  fields: Record<string, F>,
  map: (field: F, key: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, map(field, key)]));
}

function parseFields(fields: object, path: string, parent: Partial<FieldSpec>): Record<string, FieldSpec> {
  return mapFields(fields as Record<string, unknown>, (field, key) =>
    parseField(field, key, pathTo(path, key), parent),
  );
}

function parseField(given: unknown, label: string, path: string, parent: Partial<FieldSpec>): FieldSpec {
  const options = typeof given === 'string' ? { label: given } : given;
  if (!isRecord(options)) throw badOption(`The field "${path}" must be a label or an object of options.`);

  const type = (options.type ?? 'text') as FieldSpec['type'];
  if (!Object.hasOwn(OPTIONS_BY_TYPE, type)) {
    const known = Object.keys(OPTIONS_BY_TYPE).join(', ');
    throw badOption(`The field "${path}" has the unknown type "${type}". Use one of: ${known}.`);
  }
  const owner = `the ${type} field "${path}"`;
  expectOptions(options, OPTIONS_BY_TYPE[type], owner);

  const field: FieldSpec = { ...options, type };
  field.label ??= label;
  if (parent.readOnly) field.readOnly = true;
  if (parent.disabled) field.disabled = true;

  const needed = (name: string): unknown => {
    if (options[name] === undefined) throw badOption(`The option "${name}" is missing from ${owner}.`);
    return options[name];
  };
  if (type === 'choice') field.choices = (needed('choices') as unknown[]).map((c) => parseChoice(c, owner));
  if (type === 'group') field.fields = parseFields(needed('fields') as object, path, field);
  if (type === 'list') field.of = parseField(needed('of'), field.label, `${path}[]`, field);
  return field;
}

function parseChoice(choice: unknown, owner: string): { value: ChoiceValue; label: string } {
  const { value, label = String(value) } = isRecord(choice) ? choice : { value: choice, label: undefined };
  if (/^(string|number|boolean)$/.test(typeof value) && typeof label === 'string') {
    return { value: value as ChoiceValue, label };
  }
  throw badOption(`Each choice of ${owner} must be a string, a number, a boolean or { value, label }.`);
}
