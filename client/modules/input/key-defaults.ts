// What a browser does for a key that the page has not cancelled. It does none of it for a simulated event.

import { tabbable } from 'tabbable';
import { DATE_TYPES, hasState, isContentEditable, isInput, isSelect, isTextField, pathOf } from './dom.js';
import { edit, isEditable, moveCaret, selectContents, type CaretUnit, type Direction } from './editing.js';
import { sendInputAndChange, uiEventInit, type Modifiers } from './events.js';
import { blur, commitEdit, focus, withFocusEvents } from './focus.js';
import type { InputState } from './state.js';

/** One key, and the element that has the focus. */
export interface Keystroke {
  key: string;
  target: Element;
  modifiers: Modifiers;
  state: InputState;
}

const BUTTON =
  'button, summary, input[type=button], input[type=submit], input[type=reset], input[type=image], input[type=file]';

/** The keys that move something, with their direction and how far they move a caret. */
const MOVES: Record<string, [Direction, CaretUnit]> = {
  ArrowLeft: ['backward', 'character'],
  ArrowRight: ['forward', 'character'],
  ArrowUp: ['backward', 'line'],
  ArrowDown: ['forward', 'line'],
  Home: ['backward', 'lineboundary'],
  End: ['forward', 'lineboundary'],
  PageUp: ['backward', 'documentboundary'],
  PageDown: ['forward', 'documentboundary'],
};

/** Returns true if that has used the key up, so that no `keypress` follows. */
export function afterKeyDown(keystroke: Keystroke): boolean {
  const { key, target, modifiers, state } = keystroke;
  if (key === 'Enter' && target.matches('a[href], area[href]') && !isContentEditable(target)) {
    activate(keystroke, target);
    return true;
  }

  const move = MOVES[key];
  if (move) moveWithin(keystroke, ...move);
  else if (key === 'Backspace' || key === 'Delete') deleteText(keystroke);
  else if (modifiers.ctrlKey || modifiers.metaKey) runShortcut(keystroke);
  else if (key === 'Tab') moveFocus(keystroke);
  else if (key === 'Escape') withFocusEvents(state, document, () => dismiss(state, target));
  return false;
}

export function afterKeyPress(keystroke: Keystroke): void {
  const { key, target, modifiers, state } = keystroke;
  if (key !== 'Enter') {
    if (isSelect(target)) selectByInitial(target, key);
    else edit(state, document, 'insertText', key);
  } else if (target.matches(BUTTON) && !isContentEditable(target)) {
    activate(keystroke, target);
  } else if (isInput(target)) {
    submitImplicitly(keystroke, target);
  } else {
    const isParagraph = isContentEditable(target) && !modifiers.shiftKey;
    edit(state, document, isParagraph ? 'insertParagraph' : 'insertLineBreak');
  }
}

export function afterKeyUp(keystroke: Keystroke): void {
  const { key, target } = keystroke;
  if (key !== ' ') return;
  if (target.matches(`${BUTTON}, input[type=checkbox], input[type=radio]:not(:checked)`)) {
    activate(keystroke, target);
  }
}

/** Sends the click that a key causes. */
function activate({ modifiers, state }: Keystroke, element: Element): void {
  const event = new PointerEvent('click', { ...uiEventInit(element), ...modifiers, pointerId: -1 });
  withFocusEvents(state, document, () => element.dispatchEvent(event));
}

/** Enter in an input clicks its form's first submit button. A form without one is submitted if it has one field. */
function submitImplicitly(keystroke: Keystroke, input: HTMLInputElement): void {
  if (isTextField(input) && isEditable(input)) {
    const init = { ...uiEventInit(input), inputType: 'insertLineBreak' };
    if (!input.dispatchEvent(new InputEvent('beforeinput', init))) return;
    commitEdit(keystroke.state, input);
  }

  const { form } = input;
  if (!form) return;
  // Not `form.elements`, which lacks image buttons and is hidden by a control with that name.
  const root = input.getRootNode() as ParentNode;
  const controls = Array.from(root.querySelectorAll<HTMLInputElement>('input, button')).filter(
    (control) => control.form === form,
  );
  const button = controls.find(({ type }) => type === 'submit' || type === 'image');
  const fields = controls.filter(
    (control: Element) => isTextField(control) || isInput(control, ...DATE_TYPES),
  );
  if (button) {
    if (!button.matches(':disabled')) activate(keystroke, button);
  } else if (fields.length === 1 && fields[0] === input) {
    HTMLFormElement.prototype.requestSubmit.call(form);
  }
}

function deleteText({ key, target, modifiers, state }: Keystroke): void {
  const isBackward = key === 'Backspace';
  const byWord = modifiers.ctrlKey === true || modifiers.altKey === true;
  const isCollapsed = isTextField(target)
    ? target.selectionStart === target.selectionEnd
    : getSelection()?.isCollapsed;
  if (byWord && isCollapsed && isEditable(target)) {
    moveCaret(target, isBackward ? 'backward' : 'forward', 'word', true);
  }
  edit(state, document, isBackward ? 'deleteContentBackward' : 'deleteContentForward');
}

function runShortcut({ key, target, modifiers, state }: Keystroke): void {
  const letter = key.toLowerCase();
  if (letter === 'a')
    selectContents(isTextField(target) || isContentEditable(target) ? target : document.body);
  else if (letter === 'y' || (letter === 'z' && modifiers.shiftKey)) edit(state, document, 'historyRedo');
  else if (letter === 'z') edit(state, document, 'historyUndo');
}

function moveFocus({ target, modifiers, state }: Keystroke): void {
  const scope = pathOf(target).find(isModal) ?? document.documentElement;
  const order: Element[] = tabbable(scope, { getShadowRoot: true });
  if (modifiers.shiftKey) order.reverse();

  // From an element that is not a tab stop, the focus goes to the next one in the document.
  const side = modifiers.shiftKey ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  const next = order.includes(target)
    ? order[order.indexOf(target) + 1]
    : order.find((element) => target === document.body || target.compareDocumentPosition(element) & side);
  if (!next) {
    blur(state, target);
    return;
  }
  focus(state, next);
  next.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  if (isInput(next) && isTextField(next)) selectContents(next);
}

/** Escape closes the topmost popover or modal dialog, or else empties a search field. */
function dismiss(state: InputState, target: Element): void {
  const popover = safeQuery(':popover-open:not([popover=manual])').pop();
  const dialog = (pathOf(target).find(isModal) ?? safeQuery('dialog:modal').pop()) as
    HTMLDialogElement | undefined;
  if (isInput(target, 'search') && target.value) {
    selectContents(target);
    edit(state, document, 'deleteContentBackward');
  } else if (popover) {
    popover.hidePopover();
  } else if (dialog?.getAttribute('closedby') !== 'none') {
    if (dialog?.dispatchEvent(new Event('cancel', { cancelable: true }))) dialog.close();
  }
}

/** Finds nothing in a browser that is too old to know the selector. */
function safeQuery(selector: string): HTMLElement[] {
  return CSS.supports(`selector(${selector})`) ? Array.from(document.querySelectorAll(selector)) : [];
}

function isModal(element: Element): boolean {
  return element.localName === 'dialog' && hasState(element, ':modal');
}

/** The arrow keys, Home, End and the page keys. */
function moveWithin(keystroke: Keystroke, direction: Direction, unit: CaretUnit): void {
  const { target, modifiers } = keystroke;
  const sign = direction === 'forward' ? 1 : -1;
  const isArrow = unit === 'character' || unit === 'line';

  if (isInput(target, 'range') || (unit === 'line' && isInput(target, 'number'))) {
    stepNumber(target, sign, unit);
  } else if (isTextField(target) || isContentEditable(target)) {
    const byWord = unit === 'character' && (modifiers.ctrlKey === true || modifiers.altKey === true);
    const toEnd = unit === 'lineboundary' && modifiers.ctrlKey;
    moveCaret(target, direction, byWord ? 'word' : toEnd ? 'documentboundary' : unit, !!modifiers.shiftKey);
  } else if (isSelect(target)) {
    const options = enabledOptions(target);
    if (sign < 0) options.reverse();
    const ahead = options.filter(({ index }) => (index - target.selectedIndex) * sign > 0);
    pickOption(target, isArrow ? ahead[0] : ahead.pop());
  } else if (isArrow && isInput(target, 'radio')) {
    stepRadio(keystroke, target, sign);
  } else {
    scrollByKey(target, sign, unit);
  }
}

function stepNumber(input: HTMLInputElement, sign: number, unit: CaretUnit): void {
  if (input.readOnly) return;
  const before = input.value;
  // Up and PageUp raise the value, although they move a caret backward.
  const steps = { character: sign, line: -sign, documentboundary: -10 * sign }[unit as string];
  if (steps === undefined) input.valueAsNumber = sign * Number.MAX_SAFE_INTEGER;
  else if (input.step === 'any') input.valueAsNumber = Number(before) + steps;
  else if (steps > 0) input.stepUp(steps);
  else input.stepDown(-steps);
  if (input.value !== before) sendInputAndChange(input);
}

function stepRadio(keystroke: Keystroke, radio: HTMLInputElement, sign: number): void {
  const root = radio.getRootNode() as ParentNode;
  const group = Array.from(root.querySelectorAll<HTMLInputElement>('input[type=radio]:enabled')).filter(
    ({ name, form }) => name === radio.name && form === radio.form,
  );
  const next = group[(group.indexOf(radio) + sign + group.length) % group.length];
  if (!next || next === radio) return;
  focus(keystroke.state, next);
  activate(keystroke, next);
}

function enabledOptions(select: HTMLSelectElement): HTMLOptionElement[] {
  return Array.from(select.options).filter((option) => !option.matches(':disabled') && !option.hidden);
}

function selectByInitial(select: HTMLSelectElement, letter: string): void {
  const options = enabledOptions(select).filter(({ label }) =>
    label.toLowerCase().startsWith(letter.toLowerCase()),
  );
  pickOption(select, options.find(({ index }) => index > select.selectedIndex) ?? options[0]);
}

function pickOption(select: HTMLSelectElement, option: HTMLOptionElement | undefined): void {
  if (!option || option.index === select.selectedIndex) return;
  select.selectedIndex = option.index;
  sendInputAndChange(select);
}

/** How far an arrow key scrolls, in pixels. */
const SCROLL_LINE = 40;

function scrollByKey(target: Element, sign: number, unit: CaretUnit): void {
  const scrolls = (element: Element): boolean =>
    element.scrollHeight > element.clientHeight && /auto|scroll/.test(getComputedStyle(element).overflowY);
  const box = pathOf(target).find(scrolls) ?? document.scrollingElement;
  if (!box) return;
  if (unit === 'character') box.scrollBy(sign * SCROLL_LINE, 0);
  else if (unit === 'line') box.scrollBy(0, sign * SCROLL_LINE);
  else box.scrollBy(0, sign * (unit === 'lineboundary' ? box.scrollHeight : box.clientHeight - SCROLL_LINE));
}
