// Checks a user's description of a form, and normalizes it.

import { ANY, FLAG, FUNCTION, LIST, OBJECT, TEXT, type Rule } from '../options.js';
import { checkOptions, invalidOption, isObject } from '../options.js';
import type { ChoiceValue, DialogButton, Validator } from './types.js';

/** A normalized field. It is itself a valid description, so the server can forward it to the page. */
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

/** A normalized form. */
export interface FormSpec {
  title?: string | undefined;
  message?: string | undefined;
  fields: Record<string, FieldSpec>;
  values?: unknown;
  validate?: Validator<unknown, unknown> | undefined;
  buttons?: readonly DialogButton[] | undefined;
}

const VALIDATOR: Rule = [
  'a function or a Standard Schema',
  (value) => typeof value === 'function' || (isObject(value) && '~standard' in value),
];

const BASE = { type: TEXT, label: TEXT, help: TEXT, readOnly: FLAG, disabled: FLAG };
const COMMON = { ...BASE, default: ANY, required: FLAG, validate: VALIDATOR };
const TEXT_INPUT = { ...COMMON, placeholder: TEXT, autocomplete: TEXT, filter: FUNCTION };
const TEXT_FIELD = { ...TEXT_INPUT, trim: FLAG };

const OPTIONS_BY_TYPE = {
  text: TEXT_FIELD,
  password: TEXT_FIELD,
  textarea: TEXT_FIELD,
  email: TEXT_FIELD,
  url: TEXT_FIELD,
  integer: TEXT_INPUT,
  number: TEXT_INPUT,
  boolean: COMMON,
  date: COMMON,
  datetime: COMMON,
  file: { ...BASE, required: FLAG, validate: VALIDATOR, accept: TEXT, multiple: FLAG },
  hidden: { ...BASE, default: ANY },
  choice: { ...COMMON, choices: LIST, multiple: FLAG, expanded: FLAG, placeholder: TEXT },
  group: { ...BASE, default: ANY, validate: VALIDATOR, fields: OBJECT },
  list: { ...COMMON, of: ANY },
} satisfies Record<string, Record<string, Rule>>;

const DIALOG: Record<string, Rule> = {
  fields: OBJECT,
  values: ['an object', (value) => value === null || isObject(value)],
  validate: VALIDATOR,
  buttons: LIST,
};
const OPTIONS_BY_HELPER = { modalDialog: DIALOG, form: { ...DIALOG, title: TEXT, message: TEXT } };
const BUTTON = { label: TEXT, action: FUNCTION, primary: FLAG };

/** Checks and normalizes the options of `modalDialog` or `form`. Throws `INVALID_OPTION` if they are wrong. */
export function parseForm(options: unknown, helper: keyof typeof OPTIONS_BY_HELPER): FormSpec {
  checkOptions(options, OPTIONS_BY_HELPER[helper], `${helper}()`);
  const form = options as Partial<FormSpec>;

  for (const [index, button] of (form.buttons ?? []).entries()) {
    checkOptions(button, BUTTON, 'The form', `button ${index + 1}`);
    const { label, action } = button as Partial<DialogButton>;
    if (!label || !action) throw invalidOption(`Button ${index + 1} needs a label and an action.`);
  }
  return { ...form, fields: parseFields(form.fields ?? {}, '', {}) };
}

/** Sets `primary` on every button. Unless one is marked, the first whose action is `dialogOk` is primary. */
export function withPrimary(buttons: readonly DialogButton[], dialogOk: unknown): DialogButton[] {
  const primary =
    buttons.find((button) => button.primary) ??
    buttons.find((button) => button.primary === undefined && button.action === dialogOk);
  return buttons.map((button) => ({ ...button, primary: button === primary }));
}

/** Builds the path of a nested field, such as `address.city` or `tags.0`. */
export function joinPath(parent: string, key: string | number): string {
  return parent ? `${parent}.${key}` : String(key);
}

/** Whether a field is fixed, which means that the person cannot change its value. */
export function isFixed({ type, readOnly, disabled }: FieldSpec): boolean {
  return type === 'hidden' || readOnly === true || disabled === true;
}

/** Whether a field's value is a string. Such a field is `''` when empty, not `null`. */
export function isText({ type }: FieldSpec): boolean {
  return OPTIONS_BY_TYPE[type] === TEXT_FIELD;
}

/** Maps the values of an object. Any key is safe, including `__proto__`. */
export function mapFields<F, T>(
  fields: Record<string, F>,
  map: (field: F, key: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, map(field, key)]));
}

function parseFields(fields: object, path: string, parent: Partial<FieldSpec>): Record<string, FieldSpec> {
  return mapFields(fields as Record<string, unknown>, (field, key) =>
    parseField(field, key, joinPath(path, key), parent),
  );
}

function parseField(given: unknown, label: string, path: string, parent: Partial<FieldSpec>): FieldSpec {
  const options = typeof given === 'string' ? { label: given } : given;
  if (!isObject(options)) throw invalidOption(`The field "${path}" must be a label or an object of options.`);

  const type = (options.type ?? 'text') as FieldSpec['type'];
  if (!Object.hasOwn(OPTIONS_BY_TYPE, type)) {
    const known = Object.keys(OPTIONS_BY_TYPE).join(', ');
    throw invalidOption(`The field "${path}" has the unknown type "${type}". Use one of: ${known}.`);
  }
  const name = `the ${type} field "${path}"`;
  checkOptions(options, OPTIONS_BY_TYPE[type], 'The form', name);

  const field: FieldSpec = { ...options, type };
  field.label ??= label;
  if (parent.readOnly) field.readOnly = true;
  if (parent.disabled) field.disabled = true;

  const requireOption = (option: string): unknown => {
    if (options[option] === undefined) throw invalidOption(`The option "${option}" is missing from ${name}.`);
    return options[option];
  };
  if (type === 'choice')
    field.choices = (requireOption('choices') as unknown[]).map((choice) => parseChoice(choice, name));
  if (type === 'group') field.fields = parseFields(requireOption('fields') as object, path, field);
  if (type === 'list') field.of = parseField(requireOption('of'), field.label, `${path}[]`, field);
  return field;
}

function parseChoice(choice: unknown, name: string): { value: ChoiceValue; label: string } {
  const { value, label = String(value) } = isObject(choice) ? choice : { value: choice, label: undefined };
  if (/^(string|number|boolean)$/.test(typeof value) && typeof label === 'string') {
    return { value: value as ChoiceValue, label };
  }
  throw invalidOption(`Each choice of ${name} must be a string, a number, a boolean or { value, label }.`);
}
