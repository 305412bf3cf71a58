// Moves the focus as a person does.

import { editingRoot, focusedElement, isContentEditable, isTextField, pathOf } from './dom.js';
import { isEditor } from './edit-context.js';
import { capture, firesDuring } from './events.js';
import { focusedDocument, focusedInFrames, framesAround } from './frames.js';
import type { InputState } from './state.js';

const FOCUSABLE = `a[href], area[href], button, input, select, textarea, summary, dialog, iframe, audio[controls],
  video[controls], [tabindex]`;

interface FocusSettings {
  /** Runs once the element has the focus, but ahead of its handlers, so that those have the last word. */
  prepare?: () => void;
  /** False leaves out the focus ring. */
  focusVisible?: boolean;
}

/**
 * Gives `element` the focus, and returns whether it can take it, even if a handler has sent it elsewhere. Editable text
 * gives it to its editor.
 */
export function focus(element: Element, { prepare, ...options }: FocusSettings = {}): boolean {
  const target = isContentEditable(element) ? editingRoot(element) : element;
  const { ownerDocument } = target;
  // In design mode, Firefox gives the focus to the window and to no element.
  if (ownerDocument.designMode === 'on' && ownerDocument !== focusedDocument())
    ownerDocument.defaultView?.focus();
  const before = focusedElement(ownerDocument) ?? ownerDocument.documentElement;
  let hasArrived = false as boolean;
  const onFocus = (event: Event): void => {
    if (hasArrived || (event.target !== target && event.composedPath()[0] !== target)) return;
    hasArrived = true;
    prepare?.();
  };
  // The window hears of it ahead of the document's handlers, but not of a move within one shadow tree.
  const stops = [ownerDocument.defaultView ?? ownerDocument, target.getRootNode()].map((listener) =>
    capture(listener, ['focus'], onFocus),
  );
  const hasLeft = firesDuring(before.getRootNode(), 'blur', () =>
    (target as Partial<HTMLElement>).focus?.({ preventScroll: true, ...options }),
  );
  for (const stop of stops) stop();
  const focused = focusedElement(ownerDocument);
  const hasIt = target.shadowRoot?.delegatesFocus ? pathOf(focused).includes(target) : focused === target;
  return hasArrived || hasLeft || hasIt;
}

export function blur(element: Element | null): void {
  (element as Partial<HTMLElement> | null)?.blur?.();
}

/** Moves the focus as a press on `element` does: to the nearest element that takes it, or else to the page. */
export function focusByPointer(state: InputState, element: Element, prepare: () => void): void {
  // A custom element may hand the focus to its shadow tree.
  const mayTakeFocus = (each: Element): boolean =>
    isEditor(each) || each.matches(FOCUSABLE) || each.localName.includes('-') || !!each.shadowRoot;
  const isTaken = pathOf(element)
    .filter(mayTakeFocus)
    .some((each) => {
      const showsRing = isEditor(each) || isTextField(each);
      return focus(each, { prepare, ...(!showsRing && { focusVisible: false }) });
    });
  if (!isTaken) focusDocument(element.ownerDocument);
  state.startingPoint = element;
}

/** Takes the focus from whichever element has it, and leaves it with the page or a frame. */
export function focusDocument(page: Document): void {
  blur(focusedInFrames());
  blur(focusedElement(page));
  if (page !== focusedDocument() && framesAround(page).length) page.defaultView?.focus();
}
