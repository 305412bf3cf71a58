// The plans for dragTo and swipe.

import { usageError } from '../../../shared/errors.js';
import type { Action, SwipeDirection } from '../../../shared/locators.js';
import { distanceBetween, type Point } from '../input/dom.js';
import { draggableAround } from '../input/drag-and-drop.js';
import type { Steps } from '../input/events.js';
import {
  elementInFramesAt,
  framesAround,
  isInPage,
  pageBoxOf,
  partInView,
  viewportOf,
} from '../input/frames.js';
import { Mouse } from '../input/mouse.js';
import type { InputState } from '../input/state.js';
import { Touchscreen } from '../input/touchscreen.js';
import { aimAt, middleOf, obstacleAt, placeOf, pointInView, tryPoint } from './aim.js';
import type { Plan } from './plan.js';
import { arrive, pointToPress, refuseForeignFrameAt } from './pointer-actions.js';
import { findAll, findOne } from './query.js';
import { Obstacle } from './waiting.js';

type Drag = Action & { kind: 'drag' };
type Swipe = Action & { kind: 'swipe' };

/** A finger makes this many moves, since a page tells its direction and speed from several. */
const FINGER_STEPS = 10;
/** How long a finger is held before the browser starts drag and drop. */
const LONG_PRESS = 500;
/** Sortable lists start a drag in a timer, some after the press and some after the first move. */
const START_PAUSE = 20;
/** A move of so many pixels starts a drag, also with a finger. */
const START_DISTANCE = 20;
/** A drag rests before it lets go. A page then sees no fling, and one that polls for the target has found it. */
const REST = 100;

/** The share of an element that a swipe crosses, and the least number of pixels. */
const SWIPE_SHARE = 0.6;
const MIN_SWIPE = 60;
const HEADINGS: Record<SwipeDirection, Point> = {
  left: { x: -1, y: 0 },
  right: { x: 1, y: 0 },
  up: { x: 0, y: -1 },
  down: { x: 0, y: 1 },
};

export function planDrag(state: InputState, source: Element, action: Drag): Plan | Obstacle {
  const { force = false, touch = false, targetPosition, steps = touch ? FINGER_STEPS : 1 } = action;
  // The target is looked at first, so that the page ends up scrolled to the source.
  const target = findOne(action.target, 'targets');
  if (!target) return new Obstacle('no element matches the target');
  const aimed = pointToPress(target, { force, position: targetPosition }, false);
  if (aimed instanceof Obstacle) return new Obstacle(aimed.description.replace('element', 'target'));
  const targetPlace = (): Point => placeOf(target, targetPosition);
  const before = targetPlace();
  const grip = { force, position: action.sourcePosition };
  const from = pointToPress(source, grip, false);
  if (from instanceof Obstacle) return from;
  const isScrolledAway =
    distanceBetween(before, targetPlace()) > 0 && tryPoint(target, targetPosition) instanceof Obstacle;

  const device = touch ? new Touchscreen(state) : new Mouse(state);
  function* travel(start: Point, aim: () => Point): Steps {
    let end = aim();
    for (let step = 1; step <= steps; step++) {
      const share = step / steps;
      yield* device.move(between(start, end, share), () => between(start, (end = aim()), share));
      yield step === 1 ? START_PAUSE : 'frame';
    }
  }

  return {
    needsStillness: !force,
    target,
    *approach() {
      return device instanceof Mouse ? yield* arrive(device, source, from, grip, false) : undefined;
    },
    ...lifting(device, action.trial, function* () {
      yield* pressAndHold(device, from, action.delay);
      // Scrolling may bring the target to the very point of the press, so the drag has to have begun by then.
      const start = isScrolledAway ? towards(from, targetPlace(), START_DISTANCE) : from;
      if (isScrolledAway) {
        yield* device.move(start);
        yield START_PAUSE;
      }
      yield* travel(start, () => destinationOf(action, target, isScrolledAway));
      yield REST;
    }),
  };
}

function* pressAndHold(device: Mouse | Touchscreen, point: Point, delay: number | undefined): Steps {
  if (device instanceof Mouse) {
    yield* device.down();
    yield delay ?? START_PAUSE;
    return;
  }
  // A link or an image is draggable by default, but a finger on it more likely means the slide that it is on.
  const pressed = elementInFramesAt(point);
  const needsLongPress = pressed && draggableAround(pressed)?.hasAttribute('draggable');
  yield* device.down(point);
  yield delay ?? (needsLongPress ? LONG_PRESS : START_PAUSE);
  if (needsLongPress) yield* device.startDrag();
}

/** Where a drag is to end. The press may have moved the target or replaced it, and what is dragged may cover it. */
function destinationOf(
  { target: query, targetPosition }: Drag,
  planned: Element,
  mustScroll: boolean,
): Point {
  const target = isInPage(planned) ? planned : findAll(query)[0];
  const inView = target && !mustScroll ? pointInView(target, targetPosition) : undefined;
  const point = inView ?? (target && aimAt(target, targetPosition, true));
  if (point && !(point instanceof Obstacle)) return point;
  throw usageError('the target went away after the press, so the drag was cancelled.');
}

export function planSwipe(state: InputState, element: Element, action: Swipe): Plan | Obstacle {
  const surface = surfaceOf(element, action);
  if (surface instanceof Obstacle) return surface;

  const { middle, width, height } = surface;
  const heading = HEADINGS[action.direction];
  const span = SWIPE_SHARE * (heading.x ? width : height);
  const distance = action.distance ?? Math.max(span, MIN_SWIPE);
  const along = ({ x, y }: Point, length: number): Point => ({
    x: x + heading.x * length,
    y: y + heading.y * length,
  });
  // It starts as far before the middle as it ends after it, unless something else is there.
  const early = along(middle, -Math.min(distance, span) / 2);
  const from = action.position || obstacleAt(early, surface.element) ? middle : early;
  refuseForeignFrameAt(from);

  const finger = new Touchscreen(state);
  return {
    needsStillness: !action.force,
    ...lifting(finger, action.trial, function* () {
      yield* finger.down(from);
      for (let step = 1; step <= FINGER_STEPS; step++) {
        yield 'frame';
        yield* finger.move(along(from, (distance * step) / FINGER_STEPS));
      }
    }),
  };
}

/** What shows of the element that a swipe crosses. */
interface Surface {
  element: Element;
  middle: Point;
  width: number;
  height: number;
}

/** The root and the body stand for their viewport, since their own boxes may be empty, or scrolled out of view. */
function surfaceOf(element: Element, action: Swipe): Surface | Obstacle {
  const { ownerDocument } = element;
  if (!action.position && element.matches('html, body')) {
    const [frame] = framesAround(ownerDocument);
    if (frame) return surfaceOf(frame, action);
    const viewport = viewportOf(document);
    return { ...viewport, element: document.documentElement, middle: middleOf(viewport) };
  }
  const middle = pointToPress(element, action, false);
  if (middle instanceof Obstacle) return middle;
  const { width = 0, height = 0 } = partInView(pageBoxOf(element), ownerDocument) ?? {};
  return { element, middle, width, height };
}

/** The steps that `press`, and then let go. If they are interrupted, they end without a click or a drop. */
function lifting(
  device: Mouse | Touchscreen,
  isTrial: boolean | undefined,
  press: () => Steps,
): Pick<Plan, 'steps' | 'hasPausesAhead'> {
  let isLifting = false;
  return {
    hasPausesAhead: () => !isLifting,
    *steps() {
      if (isTrial) return;
      try {
        yield* press();
        isLifting = true;
        yield* device.up();
      } finally {
        device.cancel();
      }
    },
  };
}

function between(from: Point, to: Point, share: number): Point {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function towards(from: Point, to: Point, distance: number): Point {
  return between(from, to, distance / (distanceBetween(from, to) || 1));
}
