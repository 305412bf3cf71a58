// Puts a whole value into a control or an editor.

import { DATE_TYPES, focusedElement, isInput, isTextField, type TextField } from './dom.js';
import { selectContents } from './caret.js';
import { edit } from './editing.js';
import { sendInputAndChange } from './events.js';
import { selectOnly } from './options.js';
import type { InputState } from './state.js';

const FORMATS: Record<string, string> = {
  number: 'a number such as 12.5',
  date: 'a date such as 2031-06-05',
  time: 'a time such as 13:45',
  'datetime-local': 'a date and time such as 2031-06-05T13:45',
  month: 'a month such as 2031-06',
  week: 'a week such as 2031-W23',
  color: 'a color such as #ff8800',
  range: 'a number on one of its steps, from its min to its max',
};

/** Says why an input cannot hold `value`, if it cannot. The browser would silently put in something else. */
export function whyCannotHold(control: Element, value: string): string | undefined {
  if (isInput(control) && control.type !== 'hidden' && /[\r\n]/.test(value))
    return 'it takes one line of text';
  if (!isInput(control, ...Object.keys(FORMATS))) return undefined;

  const copy = scratchCopy(control);
  copy.value = value;

  const { type } = control;
  const holds =
    copy.value === value ||
    (type === 'color' && copy.value === value.toLowerCase()) ||
    (type === 'range' && value !== '' && Number(copy.value) === Number(value)) ||
    (DATE_TYPES.includes(type) && copy.value !== '');
  return holds ? undefined : `it takes ${FORMATS[type] ?? ''}, not ${JSON.stringify(value)}`;
}

/** Puts a whole value into a field, as its picker or the browser's autofill does. */
export function pickValue(control: TextField, value: string): void {
  setValue(control, value);
  sendInputAndChange(control, isTextField(control) ? InputEvent : Event);
}

/** Goes past any setter on the element itself. React has one, and ignores a change that it saw being made. */
export function setValue(control: TextField, value: string): void {
  Reflect.set(Object.getPrototypeOf(control) as object, 'value', value, control);
}

/** An input outside the page that takes the same values, to try one out on. */
export function scratchCopy(input: HTMLInputElement): HTMLInputElement {
  const copy = input.ownerDocument.createElement('input');
  for (const name of ['type', 'min', 'max', 'step', 'value']) {
    const attribute = input.getAttribute(name);
    if (attribute !== null) copy.setAttribute(name, attribute);
  }
  copy.value = input.value;
  return copy;
}

/** Selects these options and no others, and tells the page. */
export function pickOptions(select: HTMLSelectElement, chosen: HTMLOptionElement[]): void {
  selectOnly(select, chosen);
  sendInputAndChange(select);
}

/** Types `text` over all that is in `element`, which has the focus or is inside the editor that has it. */
export function replaceText(state: InputState, element: Element, text: string): void {
  selectContents(element);
  const target = focusedElement(element.ownerDocument) ?? element;
  if (text) edit(state, target, 'insertText', text);
  else edit(state, target, 'deleteContentForward');
}

/** Whether what is typed now goes into `element`. */
export function takesTyping(element: Element): boolean {
  const focused = focusedElement(element.ownerDocument) as HTMLElement | null;
  return focused === element || (focused?.isContentEditable === true && focused.contains(element));
}
