// A holder is a dialog, popover or fullscreen element of the page. Our UI goes inside it, because outside it would be
// inert, hidden from screen readers, or a reason for the holder to close.

import { elementAt, focusedElement, hasState, pathOf } from '../input/dom.js';

const ARIA_DIALOGS = '[aria-modal=true], [role=dialog], [role=alertdialog]';
/** These can be in fullscreen, but either show no children or are the whole page anyway. */
const NOT_HOLDERS = 'html, body, video, canvas, img, iframe';

/** The holders that are open now. The one on top is first. */
export function findHolders(): Element[] {
  const focused = focusedElement(document);
  const root = (focused?.getRootNode() ?? document) as ParentNode;
  const popovers = [document, root].flatMap((each) => Array.from(each.querySelectorAll('[popover]')));
  const holders = [
    ...popovers.filter(isDismissiblePopover).reverse(),
    ...pathOf(focused).filter(
      (each) => isModal(each) || isDismissiblePopover(each) || each.matches(ARIA_DIALOGS),
    ),
    // The focus may be nowhere, but the backdrop of the top modal dialog covers every point.
    ...pathOf(elementAt({ x: 0, y: 0 })).filter(isModal),
  ];
  return holders.filter((each) => !each.matches(NOT_HOLDERS));
}

/** Whether an element is a modal dialog or in fullscreen. */
export function isModal(element: Element): boolean {
  return hasState(element, ':modal');
}

/** Whether an element is an open popover that closes on a click outside it, or when a dialog opens there. */
function isDismissiblePopover(element: Element): boolean {
  return element.matches('[popover=""], [popover=auto i]') && hasState(element, ':popover-open');
}
