// What a person cannot operate, although a script can.

import { editingRoot, elementAt, focusedElement, hasState, isContentEditable, pathOf } from './dom.js';
import { framesAround } from './frames.js';

/** The roles of editors for which `aria-readonly` has a meaning. */
const EDITOR_ROLES = /\b(textbox|searchbox|combobox|spinbutton|gridcell|grid|columnheader|rowheader)\b/;

/** Whether the element is a disabled form control, or is inside one. */
export function isInDisabledControl(element: Element): boolean {
  return pathOf(element).some((each) => each.matches(':disabled:not(fieldset)'));
}

/** Whether the element is a read-only field, or is in an editor that says that it is read-only. */
export function isReadOnly(element: Element): boolean {
  if (element.matches('input, textarea')) return element.hasAttribute('readonly');
  return [element, isContentEditable(element) ? editingRoot(element) : element].some(
    (each) => each.matches('[aria-readonly=true i]') && EDITOR_ROLES.test(each.getAttribute('role') ?? ''),
  );
}

/** Whether the `inert` attribute, the CSS `interactivity` or a modal dialog keeps all input from the element. */
export function isInert(element: Element): boolean {
  if (!element.isConnected) return false;
  const [frame] = framesAround(element.ownerDocument);
  if (frame && isInert(frame)) return true;
  const path = pathOf(element);
  const modal = topModal(element.ownerDocument);
  if (modal && !path.includes(modal)) return true;

  // A modal dialog escapes from an inert ancestor.
  return (modal ? path.slice(0, path.indexOf(modal) + 1) : path).some(
    (each) =>
      each.hasAttribute('inert') || getComputedStyle(each).getPropertyValue('interactivity') === 'inert',
  );
}

/** The modal dialog that is above all others. It has the focus, or else its backdrop covers every point. */
export function topModal(document: Document): Element | undefined {
  return (
    pathOf(focusedElement(document)).find(isModal) ??
    pathOf(elementAt({ x: 0, y: 0 }, document)).find(isModal) ??
    Array.from(document.querySelectorAll('dialog')).filter(isModal).pop()
  );
}

export function isModal(element: Element): boolean {
  return element.localName === 'dialog' && hasState(element, ':modal');
}
