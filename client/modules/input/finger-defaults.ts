// What a browser does for a finger that moves, unless the page prevents it. It does none of it for simulated events.

import { isInput, pathOf, type Point } from './dom.js';
import { toFramePoint } from './frames.js';
import { grabSlider, orientationOf } from './numbers.js';
import { isInDisabledControl } from './reach.js';
import { isScroller, scrollAlong, scrollersAround, type Axis } from './scrolling.js';

/** What follows the finger from the moment that it has moved too far for a tap. Points are in the page's viewport. */
export interface Gesture {
  /** Whether the page gets no more pointer events. */
  readonly takesPointer: boolean;
  move(point: Point): void;
  end(): void;
}

/** The gesture for a finger that has come down on `target` at `origin`, and is now at `point`, if there is one. */
export function gestureFor(target: Element, origin: Point, point: Point): Gesture | undefined {
  const axis: Axis = Math.abs(point.x - origin.x) > Math.abs(point.y - origin.y) ? 'x' : 'y';
  const isSlider = isInput(target, 'range') && !isInDisabledControl(target);
  if (isSlider && orientationOf(target).isVertical === (axis === 'y')) {
    const { slide, release } = grabSlider(target);
    const move = (to: Point): void => slide(toFramePoint(to, target.ownerDocument));
    return { takesPointer: false, move, end: release };
  }
  return allowsPan(target, axis, point[axis] > origin[axis]) ? pan(target, axis, origin) : undefined;
}

/** Whether `touch-action` lets the browser scroll. It counts from the element up to the nearest box that scrolls. */
function allowsPan(target: Element, axis: Axis, isForward: boolean): boolean {
  // A finger that moves right or down brings what is to the left or above into view.
  const [before, after] = axis === 'x' ? ['left', 'right'] : ['up', 'down'];
  const allowed = new RegExp(`^$|auto|manipulation|pan-(${axis}|${isForward ? before : after})`);
  for (const element of pathOf(target)) {
    if (!allowed.test(getComputedStyle(element).touchAction)) return false;
    if (isScroller(element, 'x') || isScroller(element, 'y')) break;
  }
  return true;
}

/** Scrolls one box along with the finger, without momentum. */
function pan(target: Element, axis: Axis, origin: Point): Gesture {
  let boxes = scrollersAround(target, axis);
  let [start, now] = [origin[axis], origin[axis]];
  const catchUp = (): void => {
    const distance = Math.round(start - now);
    const moved = boxes.find((box) => scrollAlong(box, axis, distance));
    if (moved) boxes = [moved];
    start -= distance;
  };
  // Each small scroll of a box with snap points would end on one, so that is scrolled once, when the finger lifts.
  const snaps = (box: Element): boolean =>
    new RegExp(`^(${axis}|both|inline|block)`).test(getComputedStyle(box).scrollSnapType);
  return {
    takesPointer: true,
    move(point) {
      now = point[axis];
      if (!boxes.some(snaps)) catchUp();
    },
    end: catchUp,
  };
}
