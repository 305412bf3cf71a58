// `ui.click` and `ui.fill`. They send the same events as locators do, but at once, and to the very element given.

import { isContentEditable, isInput, isSelect } from '../../client/modules/input/dom.js';
import { sendChange, sendInputAndChange, type Steps } from '../../client/modules/input/events.js';
import { focus } from '../../client/modules/input/focus.js';
import { runAtOnce } from '../../client/modules/input/focus-watcher.js';
import { pageBoxOf } from '../../client/modules/input/frames.js';
import { Mouse } from '../../client/modules/input/mouse.js';
import { isInDisabledControl, isInert, isReadOnly } from '../../client/modules/input/reach.js';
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
  if (element.matches(':disabled') || isInDisabledControl(element) || isInert(element)) return;
  runAtOnce(state, element.ownerDocument, clickSteps(state, element));
}

/** Sets the value of a control, and sends `change` at once. `name` identifies the control in error messages. */
export function fill(state: InputState, element: Element, value: FillValue, name: string): void {
  runAtOnce(state, element.ownerDocument, fillSteps(state, element, value, name));
}

function* clickSteps(state: InputState, element: Element): Steps {
  const { x, y, width, height } = pageBoxOf(element);
  const mouse = new Mouse(state, {}, element);
  yield* mouse.move({ x: x + width / 2, y: y + height / 2 });
  yield* mouse.click();
}

function* fillSteps(state: InputState, element: Element, value: FillValue, name: string): Steps {
  const input = element as HTMLInputElement;
  const refuse = (why: string): TabwireError => usageError(`fill() cannot fill ${name}: ${why}.`);
  const isControl = element.matches('input:not([type=file]), textarea, select');
  if (!isControl && !isContentEditable(element))
    throw refuse('it is no input, textarea, select or editable element');
  if (element.matches(':disabled') || isReadOnly(element)) throw refuse('it is disabled or read-only');
  if (isInert(element)) throw refuse('it is inert, or behind a modal dialog');

  if (!isControl) {
    fillEditor(state, element, String(value));
  } else if (isSelect(element)) {
    const chosen = findOptions(element, value, name);
    if (chosen.length > 1 && !element.multiple) throw refuse('it takes one option');
    if (chosen.some((option) => option.matches(':disabled') && !option.selected))
      throw refuse('the option is disabled');
    focus(element);
    pickOptions(element, chosen);
  } else if (isInput(element, 'checkbox', 'radio')) {
    if (typeof value !== 'boolean') throw refuse('it takes true or false');
    yield* setChecked(state, element, value);
  } else {
    const problem = whyCannotHold(input, String(value));
    if (problem) throw refuse(problem);
    focus(input);
    pickValue(input, String(value));
  }
}

function fillEditor(state: InputState, element: Element, text: string): void {
  focus(element);
  if (takesTyping(element)) {
    replaceText(state, element, text);
    sendChange(element);
  } else {
    // A hidden element cannot take the focus, and so cannot be typed in.
    element.textContent = text;
    sendInputAndChange(element);
  }
}

function* setChecked(state: InputState, input: HTMLInputElement, checked: boolean): Steps {
  if (input.checked === checked) return;
  if (checked || input.type === 'checkbox') {
    yield* clickSteps(state, input);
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
