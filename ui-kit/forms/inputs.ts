// Makes the native inputs for every type of field except groups and lists.

import { isFixed, type FieldSpec } from '../../shared/forms/fields.js';
import { firstError } from '../../shared/forms/validate.js';
import { h } from '../util/dom.js';
import { describeAmbiguity, readNumber, readingsOf } from './numbers.js';

/** The inputs of one field. */
export interface Inputs {
  /** The input, or for an expanded choice the container of its radio buttons or checkboxes. */
  readonly element: HTMLElement;
  /** Returns the value, or `null` if the text cannot be parsed. */
  read(): unknown;
  /** Returns an error message if the text cannot be parsed. */
  parseError?(): string | undefined | Promise<string | undefined>;
  /** Returns what is shown, in words. The default is the element's `value`. */
  text?(): string;
}

/** Makes the inputs of a field, filled with `initial`. */
export function createInputs(field: FieldSpec, initial: unknown): Inputs {
  switch (field.type) {
    case 'hidden': {
      const value = /^(string|number|boolean)$/.test(typeof initial) && String(initial);
      return { element: h('input', { type: 'hidden', value }), read: () => initial };
    }
    case 'boolean': {
      const element = h('input', { type: 'checkbox', checked: initial === true, disabled: isFixed(field) });
      return { element, read: () => element.checked, text: () => (element.checked ? 'Yes' : 'No') };
    }
    case 'file': {
      const { accept, multiple } = field;
      const element = h('input', { type: 'file', accept, multiple, disabled: isFixed(field) });
      const files = (): File[] => Array.from(element.files ?? []);
      const names = (): string[] => files().map(({ name }) => name);
      return { element, read: () => oneOrMany(field, files()), text: () => names().join(', ') };
    }
    case 'integer':
    case 'number':
      return numberInput(field, initial as number | null);
    case 'date':
    case 'datetime':
      return dateInput(field, initial as string | Date | null);
    case 'choice':
      return (field.expanded ? choiceBoxes : choiceSelect)(field, [initial].flat());
    default: {
      // A filter needs a plain text input: an email input has no caret API, and email and URL inputs hide typed spaces.
      const isPlain = field.filter && (field.type === 'email' || field.type === 'url');
      const element = textInput(field, isPlain ? 'text' : field.type, initial as string);
      if (isPlain) element.inputMode = field.type;
      return { element, read: () => element.value };
    }
  }
}

function textInput(field: FieldSpec, type: string, text: string): HTMLInputElement {
  const { placeholder, autocomplete, readOnly, disabled } = field;
  const attributes = { placeholder, autocomplete, readonly: readOnly, disabled };
  const element =
    type === 'textarea' ? h('textarea', { ...attributes, rows: '3' }) : h('input', { ...attributes, type });
  // A one-line input would drop a line break, and so join two words.
  element.value = type === 'textarea' ? text : text.replace(/[\r\n]+/g, ' ');
  return element as HTMLInputElement;
}

/** Uses a text input, since a number input discards text that it cannot parse, and browsers disagree on commas. */
function numberInput(field: FieldSpec, initial: number | null): Inputs {
  const shown = String(initial ?? '');
  const element = textInput(field, 'text', shown);
  // The numeric keyboards of iOS have no minus key, so iOS keeps the full keyboard.
  if (!CSS.supports('-webkit-touch-callout', 'none')) {
    element.inputMode = field.type === 'integer' ? 'numeric' : 'decimal';
  }

  const dotGroupsDigits = field.type === 'integer' || (1.5).toLocaleString().includes(',');
  const parse = (): { value?: number | null; problem?: string } =>
    element.value === shown ? { value: initial } : readNumber(element.value, dotGroupsDigits);
  const parseError = (): string | undefined | Promise<string> => {
    const { problem } = parse();
    const readings = problem ? readingsOf(element.value, dotGroupsDigits) : [];
    return readings.length ? advise(field, readings, dotGroupsDigits) : problem;
  };
  return { element, read: () => parse().value ?? null, parseError };
}

/** Suggests those readings of an ambiguous number that the field accepts. If there is none, says why. */
async function advise(field: FieldSpec, readings: string[], dotGroupsDigits: boolean): Promise<string> {
  const valueOf = (text: string): unknown => (readNumber(text, dotGroupsDigits) as { value?: unknown }).value;
  const errors = await Promise.all(
    readings.map(async (text) => {
      const filtered = field.filter ? String(await field.filter(text)) : text;
      return valueOf(filtered) === valueOf(text) ? firstError(field, valueOf(text)) : describeAmbiguity([]);
    }),
  );
  const accepted = readings.filter((_, index) => !errors[index]);
  return (accepted.length ? undefined : errors[0]) ?? describeAmbiguity(accepted);
}

function dateInput(field: FieldSpec, initial: string | Date | null): Inputs {
  const hasTime = field.type === 'datetime';
  const text = initial === null || typeof initial === 'string' ? (initial ?? '') : localTime(initial);
  const element = textInput(field, hasTime ? 'datetime-local' : 'date', text);
  // Without a limit, Chrome takes six digits for the year.
  element.max = hasTime ? '9999-12-31T23:59' : '9999-12-31';
  const parse = (value: string): string | Date => (hasTime ? new Date(value) : value);

  return {
    element,
    // An unedited input returns the initial value, which keeps the seconds that the input does not show.
    read: () => (element.value === text ? initial : element.value ? parse(element.value) : null),
    parseError: () =>
      element.validity.badInput ? `Complete the date${hasTime ? ' and the time' : ''}.` : undefined,
  };
}

function localTime(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function choiceSelect(field: FieldSpec, chosen: unknown[]): Inputs {
  const { choices = [], multiple, placeholder = '' } = field;
  const options = choices.map(({ value, label }) =>
    h('option', { value: String(value), selected: chosen.includes(value) }, label),
  );
  const size = multiple && String(Math.max(2, Math.min(choices.length, 6)));
  const element = h('select', { multiple, size, disabled: isFixed(field) });
  const mayBeEmpty = !field.required || !choices.some(({ value }) => chosen.includes(value));
  if (!multiple && mayBeEmpty) element.append(h('option', { value: '' }, placeholder));
  for (const option of options) element.append(option);
  return choiceInputs(field, element, (index) => options[index]?.selected);
}

function choiceBoxes(field: FieldSpec, chosen: unknown[]): Inputs {
  const type = field.multiple ? 'checkbox' : 'radio';
  const element = h('div', { class: 'choices' });
  const boxes = (field.choices ?? []).map(({ value, label }) => {
    const checked = chosen.includes(value);
    const box = h('input', { type, value: String(value), checked, disabled: isFixed(field) });
    element.append(h('label', { class: 'check' }, box, h('span', {}, label)));
    return box;
  });
  return choiceInputs(field, element, (index) => boxes[index]?.checked);
}

/** Looks the chosen values up by index, because the DOM would turn numbers and booleans into strings. */
function choiceInputs(
  field: FieldSpec,
  element: HTMLElement,
  isChosen: (index: number) => boolean | undefined,
): Inputs {
  const chosen = (key: 'value' | 'label'): unknown[] =>
    (field.choices ?? []).filter((_, index) => isChosen(index)).map((choice) => choice[key]);
  return { element, read: () => oneOrMany(field, chosen('value')), text: () => chosen('label').join(', ') };
}

function oneOrMany({ multiple }: FieldSpec, values: unknown[]): unknown {
  return multiple ? values : (values[0] ?? null);
}
