// Measures elements that have the CSS property `zoom`, or are inside one that has.

import { parentOf } from '../input/dom.js';
import { isSafari } from './engine.js';

const HAS_STANDARD_ZOOM = 'currentCSSZoom' in Element.prototype;

/** Its own zoom, times that of its ancestors. */
export function zoomOf(element: Element | null): number {
  if (!element) return 1;
  const { currentCSSZoom } = element as { currentCSSZoom?: number };
  return currentCSSZoom ?? (Number(getComputedStyle(element).zoom) || 1) * zoomOf(parentOf(element));
}

/** A browser from before the standard for `zoom` divides an element's rectangle by it. */
export function isMeasuredUnzoomed(element: Element): boolean {
  return !HAS_STANDARD_ZOOM && zoomOf(element) !== 1;
}

/** `getBoundingClientRect()`, in the window's pixels in every browser. */
export function boxOf(element: Element): DOMRect {
  const box = element.getBoundingClientRect();
  if (!isMeasuredUnzoomed(element)) return box;
  const zoom = zoomOf(element);
  // Safari divides the position in the page, and not that in the window.
  const view = isSafari ? element.ownerDocument.defaultView : null;
  const { scrollX = 0, scrollY = 0 } = view ?? {};
  const [x, y] = [(box.x + scrollX) * zoom - scrollX, (box.y + scrollY) * zoom - scrollY];
  return new DOMRect(x, y, box.width * zoom, box.height * zoom);
}
