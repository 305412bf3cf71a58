// Moves the focus, with the events that a person would cause. A browser leaves most of them out while its window
// is in the background, so there they are sent from here.

import { editingRoot, focusedElement, isContentEditable, pathOf, type TextField } from './dom.js';
import { capture, firesDuring, sendChange, uiEventInit } from './events.js';
import type { InputState } from './state.js';

const FOCUSABLE =
  'a[href], area[href], button, input, select, textarea, summary, iframe, audio[controls], video[controls], [tabindex]';

/** Gives `element` the focus if it can take it. Editable text gives it to its editor. */
export function focus(state: InputState, element: Element): void {
  const target = isContentEditable(element) ? editingRoot(element) : (element as Partial<HTMLElement>);
  withFocusEvents(state, element.ownerDocument, () => target.focus?.({ preventScroll: true }));
}

export function blur(state: InputState, element: Element): void {
  withFocusEvents(state, element.ownerDocument, () => (element as Partial<HTMLElement>).blur?.());
}

/** Moves the focus as a press on `element` does: to the nearest element that takes it, or else to the page. */
export function focusByPointer(state: InputState, element: Element): void {
  const target = pathOf(element).find(
    (each) =>
      isContentEditable(each) ||
      (each.matches(FOCUSABLE) && !each.matches(':disabled')) ||
      each.shadowRoot?.delegatesFocus,
  );
  const focused = focusedElement(element.ownerDocument);
  if (target) focus(state, target);
  else if (focused) blur(state, focused);
}

/** Runs `work`. If that moves the focus, it sends those events of the move that the browser did not. */
export function withFocusEvents(state: InputState, document: Document, work: () => void): void {
  const from = focusedElement(document);
  let changed = false as boolean;
  // The test is for the event itself, since `hasFocus()` does not tell of it in every browser.
  const announced = firesDuring(document.defaultView ?? document, from ? 'blur' : 'focus', () => {
    if (from) changed = firesDuring(from.getRootNode(), 'change', work);
    else work();
  });
  const to = focusedElement(document);
  if (to === from) return;

  const { edit } = state;
  const needsEvents = !announced && !document.hasFocus();
  if (edit?.field === from) {
    state.edit = undefined;
    if (!changed && edit.field.isConnected && edit.field.value !== edit.valueBefore) {
      sendChange(edit.field);
      // Firefox answers even a simulated `blur` with a `change` of its own.
      if (needsEvents) suppressRepeatedChange(edit.field);
    }
  }
  if (!needsEvents) return;
  if (from?.isConnected) sendFocusEvents(from, 'blur', 'focusout', to);
  if (to && focusedElement(document) === to) sendFocusEvents(to, 'focus', 'focusin', from);
}

function sendFocusEvents(
  target: Element,
  plain: string,
  bubbling: string,
  relatedTarget: Element | null,
): void {
  const init = { ...uiEventInit(target), cancelable: false, relatedTarget };
  target.dispatchEvent(new FocusEvent(plain, { ...init, bubbles: false }));
  target.dispatchEvent(new FocusEvent(bubbling, init));
}

/** Sends the `change` event of a field that was typed in and keeps the focus, as Enter does. */
export function commitEdit(state: InputState, field: TextField): void {
  const { edit } = state;
  state.edit = undefined;
  if (edit?.field !== field || edit.valueBefore === field.value) return;
  sendChange(field);
  suppressRepeatedChange(field);
}

/** The browser does not know that the edit has been reported, and would report it again when the field is left. */
function suppressRepeatedChange(field: TextField): void {
  const { value, ownerDocument } = field;
  const root = field.getRootNode();
  const outermost = root === ownerDocument ? (ownerDocument.defaultView ?? root) : root;
  const stop = capture(outermost, ['change', 'blur'], (event) => {
    if (event.type === 'change' && event.target === field && field.value === value) {
      event.stopImmediatePropagation();
    }
    stop();
  });
}
