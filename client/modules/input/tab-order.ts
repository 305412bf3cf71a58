import { tabbable } from 'tabbable';
import { selectContents } from './caret.js';
import { enterDate } from './date-entry.js';
import { focusedElement, isInput, isTextField } from './dom.js';
import { blur, focus } from './focus.js';
import { documentIn, framesAround } from './frames.js';
import { isInert, topModal } from './reach.js';
import type { InputState } from './state.js';

/** Moves the focus as Tab does, into frames and out of them. */
export function focusNext(state: InputState, document: Document, isBackward: boolean): void {
  const { startingPoint } = state;
  const focused = focusedElement(document);
  const remembered = startingPoint?.isConnected && startingPoint.ownerDocument === document;
  const start = focused ?? (remembered ? startingPoint : undefined);

  const next = [
    stopsAfter(start, document, isBackward),
    ...framesAround(document).map((frame) => stopsAfter(frame, frame.ownerDocument, isBackward)),
  ]
    .flat()
    .find((element) => focus(element, { prepare: () => arrive(state, element, isBackward) }));
  if (next) {
    next.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  } else {
    blur(focused);
    state.startingPoint = undefined;
  }
}

/** The tab stops that follow `start` in its document, or all of them. A frame stands for the stops in it. */
function stopsAfter(start: Element | undefined, document: Document, isBackward: boolean): Element[] {
  const order = stopsOf(document);
  if (isBackward) order.reverse();
  const side = isBackward ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  // From an element that is not a tab stop, the focus goes to the next one in the document.
  const ahead =
    start && order.includes(start)
      ? order.slice(order.indexOf(start) + 1)
      : order.filter((element) => !start || start.compareDocumentPosition(element) & side);
  return ahead.flatMap((element) => {
    const inner = documentIn(element);
    return inner ? stopsAfter(undefined, inner, isBackward) : element;
  });
}

/** The library leaves out the frames that have no `tabindex`. */
function stopsOf(document: Document): Element[] {
  const root = topModal(document) ?? document.documentElement;
  const order = tabbable(root, { getShadowRoot: true });
  for (const frame of root.querySelectorAll<HTMLElement>('iframe:not([tabindex]), frame:not([tabindex])')) {
    if (!frame.getClientRects().length || isInert(frame)) continue;
    const follows = (each: Element & HTMLOrSVGElement): boolean =>
      each.tabIndex <= 0 && (frame.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING) > 0;
    const index = order.findIndex(follows);
    order.splice(index < 0 ? order.length : index, 0, frame);
  }
  return order;
}

function arrive(state: InputState, element: Element, isBackward: boolean): void {
  if (isInput(element) && isTextField(element)) selectContents(element);
  else if (isBackward) enterDate(state, element)?.moveToEnd();
}
