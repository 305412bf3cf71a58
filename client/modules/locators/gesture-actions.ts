// The plans for dragTo and swipe.

import type { Action, SwipeDirection } from '../../../shared/locators.js';
import type { Point } from '../input/dom.js';
import { draggableAround } from '../input/drag-and-drop.js';
import type { Steps } from '../input/events.js';
import { elementInFramesAt, pageBoxOf, partInView } from '../input/frames.js';
import { Mouse } from '../input/mouse.js';
import type { InputState } from '../input/state.js';
import { Touchscreen } from '../input/touchscreen.js';
import { aimAt, obstacleAt, pointOver } from './aim.js';
import type { Plan } from './plan.js';
import { arrive, pointToPress } from './pointer-actions.js';
import { findAll, findOne } from './query.js';
import { NOT_VISIBLE, isVisible } from './states.js';
import { Obstacle } from './waiting.js';

/** A finger makes this many moves, since a page tells its direction and speed from several. */
const FINGER_STEPS = 10;
/** How long a finger is held before the browser starts drag and drop. */
const LONG_PRESS = 500;
/** Sortable lists start a drag in a timer, some after the press and some after the first move. */
const START_PAUSE = 20;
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

export function planDrag(
  state: InputState,
  source: Element,
  action: Action & { kind: 'drag' },
): Plan | Obstacle {
  const { force = false, touch = false, trial = false, targetPosition } = action;
  // The target is looked at first, so that the page ends up scrolled to the source.
  const target = findOne(action.target, 'targets');
  if (!target) return new Obstacle('no element matches the target');
  const planned = force || isVisible(target) ? aimAt(target, targetPosition, force) : NOT_VISIBLE;
  if (planned instanceof Obstacle) return new Obstacle(planned.description.replace('element', 'target'));
  const aim = { force, position: action.sourcePosition };
  const from = pointToPress(source, aim, false);
  if (from instanceof Obstacle) return from;

  /** The press may have moved the target or replaced it, and what is dragged may cover it. */
  const destination = (): Point => {
    const now = target.isConnected ? target : findAll(action.target)[0];
    const point = now && pointOver(now, targetPosition);
    return point && !(point instanceof Obstacle) ? point : planned;
  };
  const device = touch ? new Touchscreen(state) : new Mouse(state);
  const pressed = elementInFramesAt(from) ?? source;
  // A link or an image is draggable by default, but a finger on it more likely means the slide that it is on.
  const needsLongPress = touch && draggableAround(pressed)?.hasAttribute('draggable') === true;

  return {
    needsStillness: !force,
    *approach() {
      return device instanceof Mouse ? yield* arrive(device, source, from, aim, false) : undefined;
    },
    ...lifting(device, trial, function* () {
      yield* device instanceof Mouse ? device.down() : device.down(from);
      yield action.delay ?? (needsLongPress ? LONG_PRESS : START_PAUSE);
      if (needsLongPress && device instanceof Touchscreen) yield* device.startDrag();
      for (const [index, point] of line(
        from,
        destination(),
        action.steps ?? (touch ? FINGER_STEPS : 1),
      ).entries()) {
        yield* device.move(point);
        yield index ? 'frame' : START_PAUSE;
      }
      yield REST;
    }),
  };
}

export function planSwipe(
  state: InputState,
  element: Element,
  action: Action & { kind: 'swipe' },
): Plan | Obstacle {
  const aimed = pointToPress(element, action, false);
  if (aimed instanceof Obstacle) return aimed;

  const heading = HEADINGS[action.direction];
  const shown = partInView(pageBoxOf(element), element.ownerDocument);
  const span = SWIPE_SHARE * ((heading.x ? shown?.width : shown?.height) ?? 0);
  const distance = action.distance ?? Math.max(span, MIN_SWIPE);
  const along = ({ x, y }: Point, length: number): Point => ({
    x: x + heading.x * length,
    y: y + heading.y * length,
  });
  // It starts as far before the middle as it ends after it, unless something else is there.
  const early = along(aimed, -Math.min(distance, span) / 2);
  const from = action.position || obstacleAt(early, element) ? aimed : early;

  const finger = new Touchscreen(state);
  return {
    needsStillness: !action.force,
    ...lifting(finger, action.trial === true, function* () {
      yield* finger.down(from);
      for (const point of line(from, along(from, distance), FINGER_STEPS)) {
        yield 'frame';
        yield* finger.move(point);
      }
    }),
  };
}

/** The steps that `press`, and then let go. If they are interrupted, they end without a click or a drop. */
function lifting(
  device: Mouse | Touchscreen,
  isTrial: boolean,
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

/** Evenly spaced points, of which the last is `to`. */
function line(from: Point, to: Point, count: number): Point[] {
  return Array.from({ length: count }, (_, index) => {
    const share = (index + 1) / count;
    return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
  });
}
