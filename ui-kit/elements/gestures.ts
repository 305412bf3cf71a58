// `ui.click` and `ui.fill`. They send the same events as locators do, but at once, and to the very element given.

import { isContentEditable, isInDisabledControl, isInput, isSelect } from '../../client/modules/input/dom.js';
import { runAtOnce, sendChange, sendInputAndChange } from '../../client/modules/input/events.js';
import { focus } from '../../client/modules/input/focus.js';
import * as mouse from '../../client/modules/input/mouse.js';
import type { InputState } from '../../client/modules/input/state.js';
import {
  pickOptions,
  pickValue,
  replaceText,
  takesTyping,
  whyCannotHold,
} from '../../client/modules/input/values.js';
import { TabwireError, usageError } from '../../shared/errors.js';

/** What `fill` can put in a control. */
export type FillValue = string | number | boolean | readonly string[];

/** Moves the pointer to the middle of an element and clicks it, even if it is hidden or covered. */
export function click(state: InputState, element: Element): void {
  if (element.matches(':disabled') || isInDisabledControl(element)) return;

  const { x, y, width, height } = element.getBoundingClientRect();
  const pointer = { point: { x: x + width / 2, y: y + height / 2 }, target: (): Element => element };
  runAtOnce(mouse.move(state, pointer));
  runAtOnce(mouse.click(state, pointer));
}

/** Sets the value of a control, and sends `change` at once. `name` identifies the control in error messages. */
export function fill(state: InputState, element: Element, value: FillValue, name: string): void {
  const input = element as HTMLInputElement;
  const refuse = (why: string): TabwireError => usageError(`fill() cannot fill ${name}: ${why}.`);
  const isControl = element.matches('input:not([type=file]), textarea, select');
  if (!isControl && !isContentEditable(element))
    throw refuse('it is no input, textarea, select or editable element');
  if (element.matches(':disabled') || input.readOnly) throw refuse('it is disabled or read-only');

  if (!isControl) {
    fillEditor(state, element, String(value));
  } else if (isSelect(element)) {
    const chosen = findOptions(element, value, name);
    if (chosen.length > 1 && !element.multiple) throw refuse('it takes one option');
    focus(state, element);
    pickOptions(element, chosen);
  } else if (isInput(element, 'checkbox', 'radio')) {
    if (typeof value !== 'boolean') throw refuse('it takes true or false');
    setChecked(state, element, value);
  } else {
    const problem = whyCannotHold(input, String(value));
    if (problem) throw refuse(problem);
    focus(state, input);
    pickValue(input, String(value));
  }
}

function fillEditor(state: InputState, element: Element, text: string): void {
  focus(state, element);
  if (takesTyping(element)) {
    replaceText(state, element, text);
    sendChange(element);
  } else {
    // A hidden element cannot take the focus, and so cannot be typed in.
    element.textContent = text;
    sendInputAndChange(element);
  }
}

function setChecked(state: InputState, input: HTMLInputElement, checked: boolean): void {
  if (input.checked === checked) return;
  if (checked || input.type === 'checkbox') {
    click(state, input);
  } else {
    input.checked = false;
    sendInputAndChange(input);
  }
}

function findOptions(select: HTMLSelectElement, value: FillValue, name: string): HTMLOptionElement[] {
  const options = Array.from(select.options);
  return [value].flat().map((each) => {
    const wanted = String(each);
    const option = options.find((o) => o.value === wanted) ?? options.find((o) => o.label === wanted);
    if (!option) throw new TabwireError('NOT_FOUND', `fill() found no option "${wanted}" in ${name}.`);
    return option;
  });
}
