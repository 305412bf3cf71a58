// Open dialogs and popovers are above the page, and their ancestors do not clip, fade or transform them.

import { hasState, parentOf } from '../input/dom.js';
import { copyStyle, createBox, type Originals } from './copies.js';
import { zoomOf } from './zoom.js';

/** Moves their copies to the end of `page`, each after its backdrop. */
export function liftTopLayer(page: HTMLElement, originals: Originals): void {
  const lifted = [...originals].filter(
    ([, original]) => isModal(original) || hasState(original, ':popover-open'),
  );
  for (const [copy, original] of lifted.sort(([, a], [, b]) => compareHeights(a, b))) {
    const layer = createBox(`zoom: ${zoomOf(parentOf(original))}`);
    const backdrop = document.createElement('div');
    copyStyle(getComputedStyle(original, '::backdrop'), backdrop.style);
    for (const box of [backdrop, copy]) box.style.setProperty('z-index', '2147483647', 'important');
    page.appendChild(layer).append(backdrop, copy);
  }
}

function isModal(element: Element): boolean {
  return hasState(element, ':modal');
}

/**
 * The one that opened last is on top, which the DOM does not say. A hit test does, but it misses all that the top
 * modal dialog has made inert. Of those, popovers are taken to be above it, and dialogs are in the order of the page.
 */
function compareHeights(a: Element, b: Element): number {
  const [first, second] = [a.getBoundingClientRect(), b.getBoundingClientRect()];
  // The middle of their overlap.
  const x = (Math.max(first.left, second.left) + Math.min(first.right, second.right)) / 2;
  const y = (Math.max(first.top, second.top) + Math.min(first.bottom, second.bottom)) / 2;
  const height = (element: Element): number => {
    const depth = (element.getRootNode() as Document | ShadowRoot).elementsFromPoint(x, y).indexOf(element);
    if (depth >= 0) return -depth;
    return isModal(element) ? Number.MIN_SAFE_INTEGER : 1;
  };
  return height(a) - height(b);
}
