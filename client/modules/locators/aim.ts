// Finds the point at which the pointer can reach an element.

import { elementAt, isContentEditable, pathOf, type Point } from '../input/dom.js';
import { describe } from './describe.js';
import { Obstacle } from './waiting.js';

/** A sticky header or footer may cover an element at one scroll position and not at another. */
const ALIGNMENTS: ScrollLogicalPosition[] = ['center', 'end', 'start'];

const OUTSIDE = new Obstacle('the element is outside the viewport');

/** Scrolls until the element can be hit, and returns the point. With `force`, the point may be covered. */
export function aimAt(element: Element, position: Point | undefined, force: boolean): Point | Obstacle {
  let result = tryPoint(element, position);
  for (const alignment of ALIGNMENTS) {
    if (!(result instanceof Obstacle)) break;
    element.scrollIntoView({ block: alignment, inline: alignment, behavior: 'instant' });
    if (position) scrollToPosition(element, position);
    result = tryPoint(element, position);
    if (force) return pointsOf(element, position)[0] ?? OUTSIDE;
  }
  return result;
}

/** An element may be larger than the boxes that scroll it, so that a position in it is still out of view. */
function scrollToPosition(element: Element, position: Point): void {
  for (const box of pathOf(element).slice(1)) {
    const { x, y } = pointIn(element, position);
    const isPage = box === document.scrollingElement;
    const { left, top, width, height } = isPage
      ? new DOMRect(0, 0, innerWidth, innerHeight)
      : box.getBoundingClientRect();
    const toMiddle = (offset: number, size: number): number =>
      offset < 0 || offset >= size ? offset - size / 2 : 0;
    box.scrollBy({ left: toMiddle(x - left, width), top: toMiddle(y - top, height), behavior: 'instant' });
  }
}

function pointIn(element: Element, position: Point): Point {
  const { left, top } = element.getBoundingClientRect();
  return { x: left + element.clientLeft + position.x, y: top + element.clientTop + position.y };
}

function tryPoint(element: Element, position: Point | undefined): Point | Obstacle {
  const results = pointsOf(element, position).map((point) => obstacleAt(point, element) ?? point);
  return results.find((result) => !(result instanceof Obstacle)) ?? results[0] ?? OUTSIDE;
}

/** What would get a click at `point` in place of the element. */
export function obstacleAt(point: Point, element: Element): Obstacle | undefined {
  const hit = elementAt(point);
  if (!hit) return OUTSIDE;

  // Any part of a button or a link does as well as another.
  const isField = element.matches('input, textarea, select') || isContentEditable(element);
  const wanted = isField ? element : (element.closest('button, a, [role=button], [role=link]') ?? element);
  if (pathOf(hit).includes(wanted)) return undefined;
  return new Obstacle(`the element is covered by ${describe(hit)}`);
}

/** The points to try, best first. */
function pointsOf(element: Element, position: Point | undefined): Point[] {
  if (position) return [pointIn(element, position)];

  // An inline element is aimed at by its first part. The middle of a checkbox's label may be a link to the terms.
  const contents = document.createRange();
  contents.selectNodeContents(element);
  const isInline =
    /^(inline|contents)$/.test(getComputedStyle(element).display) && element instanceof HTMLElement;
  const own = middleOfFirst(element.getClientRects());
  const first =
    isInline && (element.childElementCount || !own) ? middleOfFirst(contents.getClientRects()) : undefined;
  return [first, own].filter((point) => point !== undefined);
}

/** The middle of what shows of the first box in the viewport. Text that wraps has a box for each line. */
function middleOfFirst(boxes: DOMRectList): Point | undefined {
  for (const box of boxes) {
    const left = Math.max(box.left, 0);
    const top = Math.max(box.top, 0);
    const width = Math.min(box.right, innerWidth) - left;
    const height = Math.min(box.bottom, innerHeight) - top;
    if (width > 0 && height > 0 && width * height >= 1) return { x: left + width / 2, y: top + height / 2 };
  }
  return undefined;
}
