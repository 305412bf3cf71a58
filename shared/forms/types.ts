// The types with which users describe a form, and the type of the answer that is inferred from them.

import type { StandardSchemaV1 } from '@standard-schema/spec';

/** What a validator returns. A message or `false` rejects the value, and anything else accepts it. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- A validator may only ever throw.
export type Verdict = string | boolean | null | undefined | void;

/** Verdicts by field. Those for a group may be nested, or have paths such as `'address.city'` for keys. */
interface Verdicts {
  readonly [key: string]: Verdict | Verdicts;
}

/** A browser function, a server function or a Standard Schema that validates a value. */
export type Validator<T, V = Verdict> = ((value: T) => V | Promise<V>) | StandardSchemaV1;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- The type depends on another option of the field.
type Dependent = any;

interface Common<T, Initial = T> {
  /** The field's key, unless given. */
  label?: string;
  /** A line of explanation under the label. */
  help?: string;
  /** The initial value, unless the form's `values` has one for this field. */
  default?: Initial | null;
  /** Rejects an empty field, an unticked box or an empty list. */
  required?: boolean;
  /** The field is shown but cannot be changed. The answer has its initial value. */
  readOnly?: boolean;
  /** Like `readOnly`, and greyed out. */
  disabled?: boolean;
  /** Validates the value. It is not called for `''` or `null`. */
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
  /** Removes white space at both ends. On by default, except for a password. */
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
  /** The types of file that the picker offers, such as `'image/*,.pdf'`. */
  accept?: string;
  multiple?: boolean;
}

interface HiddenField {
  type: 'hidden';
  default?: unknown;
}

/** The value of one option of a choice field. */
export type ChoiceValue = string | number | boolean;

interface ChoiceField extends Common<Dependent, ChoiceValue | readonly ChoiceValue[]> {
  type: 'choice';
  choices: readonly (ChoiceValue | { value: ChoiceValue; label: string })[];
  /** Lets the person choose several options. The value is then a list. */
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
  /** Describes one row. */
  of: Field;
}

/** A label. It declares `type` so that TypeScript narrows a field without a `type` to a text field. */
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

/** The type of a hidden field. It is wider than its default, since `values` may replace the default. */
type HiddenValue<F> = F extends { default: infer D }
  ? D extends string
    ? string
    : D extends number
      ? number
      : D extends boolean
        ? boolean
        : D
  : unknown;

/** The values of a submitted form that has the fields `F`. */
export type Answer<F> = string extends keyof F
  ? Record<string, unknown>
  : { -readonly [K in keyof F]: ValueOf<F[K]> } & {};

/** A button under a form. */
export interface DialogButton {
  label: string;
  /** A browser or server function, such as `ui.dialogOk` or `ui.closeCurrentDialog`. */
  action: () => unknown;
  /** The primary button is highlighted, and Enter presses it. By default it is the first with `ui.dialogOk`. */
  primary?: boolean;
}

/** The options of `ui.modalDialog`. */
export interface DialogOptions<F extends Fields = Fields> {
  fields?: F;
  /** Initial values. Only the properties that match a field are read and sent to the page. */
  values?: object | null;
  /** Validates all values together. It may return one general message, or an object of messages by field. */
  validate?: Validator<NoInfer<Answer<F>>, Verdict | Verdicts>;
  /** The default is OK and Cancel. */
  buttons?: readonly DialogButton[];
}

/** The options of `ui.form`. */
export interface FormOptions<F extends Fields = Fields> extends DialogOptions<F> {
  title?: string;
  message?: string;
}
