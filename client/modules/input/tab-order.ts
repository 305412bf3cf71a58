import { tabbable } from 'tabbable';
import { selectContents } from './caret.js';
import { enterDate } from './date-entry.js';
import { focusedElement, isInput, isTextField } from './dom.js';
import { blur, focus } from './focus.js';
import { topModal } from './reach.js';
import type { InputState } from './state.js';

/** Moves the focus as Tab does. */
export function focusNext(state: InputState, document: Document, isBackward: boolean): void {
  const order: Element[] = tabbable(topModal(document) ?? document.documentElement, { getShadowRoot: true });
  if (isBackward) order.reverse();

  const focused = focusedElement(document);
  const start = focused ?? (state.startingPoint?.isConnected ? state.startingPoint : undefined);
  const side = isBackward ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  // From an element that is not a tab stop, the focus goes to the next one in the document.
  const ahead =
    start && order.includes(start)
      ? order.slice(order.indexOf(start) + 1)
      : order.filter((element) => !start || start.compareDocumentPosition(element) & side);

  const next = ahead.find((element) => focus(element, { prepare: () => arrive(state, element, isBackward) }));
  if (next) {
    next.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  } else {
    blur(focused);
    state.startingPoint = undefined;
  }
}

function arrive(state: InputState, element: Element, isBackward: boolean): void {
  if (isInput(element) && isTextField(element)) selectContents(element);
  else if (isBackward) enterDate(state, element)?.moveToEnd();
}
