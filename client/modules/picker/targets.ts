// Which element a person means, by a point or by a key.

import { allElements } from '../elements.js';
import { elementAt, focusedElement, pathOf, type Point } from '../input/dom.js';
import { isVisible } from '../locators/states.js';
import { isModal } from '../overlay/holders.js';

const FRAMES = 'iframe, frame, embed, object';
/** Whoever points at the icon or the text inside one of these means the whole. */
const WHOLES = `button, a[href], select, summary, [role=button], [role=link], [role=checkbox], [role=radio],
  [role=switch], [role=tab], [role=option], [role^=menuitem]`;
const STOPS = `${WHOLES}, ${FRAMES}, input, textarea, img, svg, canvas, video, [tabindex], [contenteditable]`;

export function isInside({ x, y }: Point, element: Element): boolean {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** Lets the pointer's events pass through the page's frames, which would keep them. Returns what undoes that. */
export function disableFrames(): () => void {
  // An animation overrides a style without changing the DOM.
  const animations = allElements()
    .filter((element) => element.matches(FRAMES))
    .map((frame) => frame.animate({ pointerEvents: ['none', 'none'] }, { fill: 'forwards' }));
  return () => animations.forEach((animation) => animation.cancel());
}

export function targetAt(point: Point): Element | undefined {
  const hit = elementAt(point);
  if (!hit) return undefined;
  const frame = Array.from(hit.querySelectorAll(FRAMES)).find((each) => isInside(point, each));
  return frame ?? wholeOf(hit);
}

/** The control, picture or text that comes after `from`, or before it. Without `from`, it starts at the focus. */
export function nextTarget(from: Element | undefined, step: 1 | -1): Element | undefined {
  const focused = focusedElement(document);
  // What is behind a modal dialog is out of reach for a pointer too.
  const modal = pathOf(focused).find((element) => element.matches('[aria-modal=true]') || isModal(element));
  const isStop = (element: Element): boolean =>
    (element.matches(STOPS) || hasOwnText(element)) &&
    wholeOf(element) === element &&
    isVisible(element) &&
    (!modal || pathOf(element).includes(modal)) &&
    !element.closest('[inert], [aria-hidden=true]');
  if (!from && focused && isStop(focused)) return focused;

  const elements = step > 0 ? allElements() : allElements().reverse();
  const start = from ? elements.indexOf(from) + 1 : 0;
  return [...elements.slice(start), ...elements.slice(0, start)].find(isStop);
}

function wholeOf(element: Element): Element {
  return pathOf(element).find((each) => each.matches(WHOLES)) ?? element;
}

function hasOwnText({ childNodes }: Element): boolean {
  return Array.from(childNodes).some((node) => node.nodeType === Node.TEXT_NODE && node.nodeValue?.trim());
}
