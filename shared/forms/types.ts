// How users describe a form, and the answer that follows from it.

import type { StandardSchemaV1 } from '@standard-schema/spec';

/** A message or `false` refuses a value. Anything else accepts it. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- A validator may only ever throw.
export type Verdict = string | boolean | null | undefined | void;

/** Verdicts by field. Those for a group may be nested, or have paths such as `'address.city'` for keys. */
interface Verdicts {
  readonly [key: string]: Verdict | Verdicts;
}

/** A browser function, a server function or a Standard Schema that judges a value. */
export type Validator<T, V = Verdict> = ((value: T) => V | Promise<V>) | StandardSchemaV1;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- The type depends on another option of the field.
type Dependent = any;

interface Common<T, Initial = T> {
  /** The field's key, unless given. */
  label?: string;
  /** A line of explanation under the label. */
  help?: string;
  /** What the field starts with, unless the form's `values` has something for it. */
  default?: Initial | null;
  /** Refuses an empty field, an unticked box or an empty list. */
  required?: boolean;
  /** Shown, but fixed: the answer has the value that the field started with. */
  readOnly?: boolean;
  /** Like `readOnly`, and greyed out. */
  disabled?: boolean;
  /** Judges the value. It is not asked about `''` or `null`. */
  validate?: Validator<T>;
}

interface Typed {
  placeholder?: string;
  /** The input's `autocomplete` attribute, such as `'current-password'`. */
  autocomplete?: string;
  /** Rewrites the text as it is typed. */
  filter?: (text: string) => string | Promise<string>;
}

interface TextField extends Common<string>, Typed {
  type?: 'text' | 'password' | 'textarea' | 'email' | 'url';
  /** Drops white space at both ends. On by default, but for a password. */
  trim?: boolean;
}

interface NumberField extends Common<number>, Typed {
  type: 'integer' | 'number';
}

interface BooleanField extends Common<boolean> {
  type: 'boolean';
}

interface DateField extends Common<string, string | Date> {
  type: 'date';
}

interface DateTimeField extends Common<Date, string | Date> {
  type: 'datetime';
}

interface FileField extends Omit<Common<Dependent>, 'default'> {
  type: 'file';
  /** What the picker offers, such as `'image/*,.pdf'`. */
  accept?: string;
  multiple?: boolean;
}

interface HiddenField {
  type: 'hidden';
  default?: unknown;
}

/** What a choice may stand for. */
export type ChoiceValue = string | number | boolean;

interface ChoiceField extends Common<Dependent, ChoiceValue | readonly ChoiceValue[]> {
  type: 'choice';
  choices: readonly (ChoiceValue | { value: ChoiceValue; label: string })[];
  /** Allows several; the answer is a list. */
  multiple?: boolean;
  /** Shows radio buttons, or with `multiple` checkboxes, in place of a select. */
  expanded?: boolean;
  /** What a select shows while nothing is chosen. */
  placeholder?: string;
}

interface GroupField extends Omit<Common<Dependent, object>, 'required'> {
  type: 'group';
  fields: Fields;
}

interface ListField extends Common<Dependent[], readonly unknown[]> {
  type: 'list';
  /** The field that each row is. */
  of: Field;
}

/** Only if every kind of field has a `type` does the compiler take one without it for text. */
type Label = string & { type?: undefined };

/** One field of a form. A label alone is an optional text field. */
export type Field =
  | Label
  | TextField
  | NumberField
  | BooleanField
  | DateField
  | DateTimeField
  | FileField
  | HiddenField
  | ChoiceField
  | GroupField
  | ListField;

/** The fields of a form, by the keys that its answer has. */
export interface Fields {
  readonly [key: string]: Field;
}

type OrEmpty<F, T> = F extends { required: true } ? T : T | null;
type OneOrMany<F, T> = F extends { multiple: true }
  ? T[]
  : F extends { multiple?: false; type: string }
    ? OrEmpty<F, T>
    : T[] | OrEmpty<F, T>;
type Chosen<C> = C extends { value: infer V } ? V : C;

type ValueOf<F> = F extends { type: 'integer' | 'number' }
  ? OrEmpty<F, number>
  : F extends { type: 'boolean' }
    ? boolean
    : F extends { type: 'date' }
      ? OrEmpty<F, string>
      : F extends { type: 'datetime' }
        ? OrEmpty<F, Date>
        : F extends { type: 'file' }
          ? OneOrMany<F, File>
          : F extends { type: 'hidden' }
            ? HiddenValue<F>
            : F extends { type: 'choice'; choices: readonly (infer C)[] }
              ? OneOrMany<F, Chosen<C>>
              : F extends { type: 'group'; fields: infer G }
                ? Answer<G>
                : F extends { type: 'list'; of: infer Row }
                  ? ValueOf<Row>[]
                  : string;

/** Wider than the default itself, since `values` may replace that. */
type HiddenValue<F> = F extends { default: infer D }
  ? D extends string
    ? string
    : D extends number
      ? number
      : D extends boolean
        ? boolean
        : D
  : unknown;

/** What a form with the fields `F` gives when it is submitted. */
export type Answer<F> = string extends keyof F
  ? Record<string, unknown>
  : { -readonly [K in keyof F]: ValueOf<F[K]> } & {};

/** A button under a form. */
export interface DialogButton {
  label: string;
  /** A browser or server function, such as `ui.dialogOk` or `ui.closeCurrentDialog`. */
  action: () => unknown;
  /** Stands out, and is what Enter presses. By default that is the first button with `ui.dialogOk`. */
  primary?: boolean;
}

/** The options of `ui.modalDialog`. */
export interface DialogOptions<F extends Fields = Fields> {
  fields?: F;
  /** A record to fill the form from. Only what the fields name is read, and sent to the page. */
  values?: object | null;
  /** Judges all values together. It may give one general message, or an object of messages by field. */
  validate?: Validator<NoInfer<Answer<F>>, Verdict | Verdicts>;
  /** OK and Cancel, unless given. */
  buttons?: readonly DialogButton[];
}

/** The options of `ui.form`. */
export interface FormOptions<F extends Fields = Fields> extends DialogOptions<F> {
  title?: string;
  message?: string;
}
