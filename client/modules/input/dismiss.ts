// Closes popovers and dialogs, on Escape or on a click outside them. No script can read the order in which they were
// opened, so that is inferred from how they are nested, and from when they were first seen open.

import { focusedElement, hasState, pathOf, queryDeep, type Point } from './dom.js';
import { dispatch } from './events.js';
import { isInert, isModal } from './reach.js';
import type { InputState } from './state.js';

/** Where a button went down or came up. */
export interface Spot {
  readonly target: Element;
  readonly point: Point;
}

/** Closes the topmost popover or dialog, as Escape does. */
export function dismissTop(state: InputState, document: Document): void {
  const top = topOf(openLayers(state, document), focusedElement(document));
  if (top && isPopover(top)) top.hidePopover();
  else if (top && closedBy(top) !== 'none') requestClose(top);
}

/** Closes what both the press and the release were outside of. `focused` had the focus before the press. */
export function dismissOutside(state: InputState, spots: [Spot, Spot], focused: Element | null): void {
  const layers = openLayers(state, spots[0].target.ownerDocument);
  const popovers = layers.filter(isPopover);
  const dialogs = layers.filter((layer) => !isPopover(layer));
  const dialog = topOf(dialogs, focused);

  const kept = popovers.filter((popover) => spots.some(({ target }) => belongsTo(target, popover)));
  const batchOf = (layer: Element): number => state.layers.findIndex((batch) => batch.includes(layer));
  // Of two open `auto` popovers, the later is always nested in the earlier, even if the markup does not show it.
  const mayHold = (outer: HTMLElement, inner: HTMLElement): boolean =>
    isNested(inner, outer) ||
    (!isHint(outer) && !isHint(inner) && !isNested(outer, inner) && batchOf(outer) <= batchOf(inner));
  let closing = popovers.filter(
    (popover) => !kept.some((each) => each === popover || mayHold(popover, each)),
  );
  for (let top = topOf(closing); top; top = topOf(closing)) {
    if (isPopover(top)) top.hidePopover();
    closing = closing.filter((each) => each !== top);
  }

  if (dialog && closedBy(dialog) === 'any' && !spots.some((spot) => isInDialog(spot, dialog)))
    requestClose(dialog);
}

/** The open popovers and dialogs that a person can dismiss, and the modal dialogs, in the order of their discovery. */
function openLayers(state: InputState, document: Document): HTMLElement[] {
  const open = (queryDeep(document, '[popover], dialog[open]') as HTMLElement[]).filter(
    (each) => isPopover(each) || ((isModal(each) || closedBy(each) !== 'none') && !isInert(each)),
  );
  const known = state.layers.map((batch) => open.filter((each) => batch.includes(each)));
  const fresh = open.filter((each) => !known.flat().includes(each));
  state.layers = [...known, fresh].filter((batch) => batch.length);
  return state.layers.flat() as HTMLElement[];
}

function topOf(layers: HTMLElement[], focused?: Element | null): HTMLElement | undefined {
  const innermost = layers.filter((outer) => !layers.some((inner) => isNested(inner, outer))).reverse();
  const hasFocus = (layer: Element): boolean => pathOf(focused).includes(layer);
  // Opening a dialog closes the popovers that do not hold it, and opening an `auto` popover closes such hints.
  return (
    innermost.find(isHint) ??
    innermost.find(isPopover) ??
    innermost.find(hasFocus) ??
    innermost[0] ??
    layers.at(-1)
  );
}

/** Whether the element is an open popover that is not `manual`. */
function isPopover(element: HTMLElement): boolean {
  return hasState(element, ':popover-open') && element.popover !== 'manual';
}

function isHint(element: HTMLElement): boolean {
  return element.popover === 'hint';
}

/** Whether `inner` is inside `outer`, or is opened by a button there. */
function isNested(inner: Element, outer: Element): boolean {
  if (inner === outer || pathOf(outer).includes(inner)) return false;
  const openers = buttonsFor(inner).filter(
    (button) => !button.matches('[popovertargetaction=hide i], [command=hide-popover i]'),
  );
  return [inner, ...openers].some((each) => pathOf(each).includes(outer));
}

/** Whether the element is in the popover, or in a button that controls it. */
function belongsTo(element: Element, popover: Element): boolean {
  const path = pathOf(element);
  return [popover, ...buttonsFor(popover)].some((each) => path.includes(each));
}

function buttonsFor(popover: Element): Element[] {
  const buttons = (popover.getRootNode() as ParentNode).querySelectorAll('[popovertarget], [commandfor]');
  return Array.from(buttons).filter((button) => {
    const { popoverTargetElement, commandForElement } = button as Partial<HTMLButtonElement>;
    return (commandForElement ?? popoverTargetElement) === popover && !button.matches(':disabled');
  });
}

/** The backdrop counts as outside, although its events go to the dialog. */
function isInDialog({ target, point: { x, y } }: Spot, dialog: Element): boolean {
  if (target !== dialog) return pathOf(target).includes(dialog);
  const { left, top, right, bottom } = dialog.getBoundingClientRect();
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** A browser that lacks the property ignores the attribute. */
function closedBy(element: Element): string {
  return (element as Partial<HTMLDialogElement>).closedBy ?? (isModal(element) ? 'closerequest' : 'none');
}

function requestClose(element: Element): void {
  const dialog = element as HTMLDialogElement;
  if (dialog.open && dispatch(dialog, Event, 'cancel', { cancelable: true })) dialog.close();
}
