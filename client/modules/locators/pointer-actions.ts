// The plans for click, dblclick, hover, tap, check and uncheck.

import { usageError } from '../../../shared/errors.js';
import type { Action, PointerSettings } from '../../../shared/locators.js';
import { distanceBetween, isInput, type Point } from '../input/dom.js';
import type { Steps } from '../input/events.js';
import { elementInFramesAt, isForeignFrame, isInPage } from '../input/frames.js';
import { Keyboard } from '../input/keyboard.js';
import { parseKeys } from '../input/keys.js';
import { Mouse } from '../input/mouse.js';
import type { InputState } from '../input/state.js';
import { Touchscreen } from '../input/touchscreen.js';
import { aimAt, obstacleAt, pointInView } from './aim.js';
import { describe } from './describe.js';
import { once, type Plan } from './plan.js';
import { foreignFrame } from './query.js';
import { DISABLED, NOT_VISIBLE, controlOf, isChecked, isEnabled, isVisible, whyUnusable } from './states.js';
import { Obstacle } from './waiting.js';

type PointerAction = Action & PointerSettings;

const REPLACED = new Obstacle('the element is replaced when the pointer reaches it');

export function planPointer(state: InputState, element: Element, action: PointerAction): Plan | Obstacle {
  const { force = false, trial = false } = action;
  const point = action.kind === 'hover' ? pointToHover(element, action) : pointToPress(element, action, true);
  if (point instanceof Obstacle) return point;

  const keyboard = new Keyboard(state);
  const mouse = new Mouse(state, keyboard.modifiers);
  // Playwright presses and releases them in alphabetical order.
  const keys = [...new Set([...(action.modifiers ?? [])].sort().flatMap(parseKeys))];
  function* holdKeys(): Steps {
    for (const key of keys) yield* keyboard.down(key);
  }
  function* releaseKeys(): Steps {
    for (const key of keys) yield* keyboard.up(key);
  }

  if (action.kind === 'tap') {
    const finger = new Touchscreen(state, keyboard.modifiers);
    return {
      needsStillness: !force,
      *steps() {
        yield* holdKeys();
        if (!trial) yield* finger.down(point);
        yield* finger.up();
        yield* releaseKeys();
      },
    };
  }
  if (action.kind === 'hover') {
    return {
      needsStillness: !force,
      *steps() {
        yield* holdKeys();
        yield* mouse.move(point);
        yield* releaseKeys();
      },
    };
  }
  return {
    needsStillness: !force,
    hasPausesAhead: () => action.delay !== undefined,
    *approach() {
      yield* holdKeys();
      const obstacle = yield* arrive(mouse, element, point, action, true);
      if (obstacle) yield* releaseKeys();
      return obstacle;
    },
    *steps() {
      if (!trial) yield* mouse.click(action);
      yield* releaseKeys();
    },
  };
}

interface Aim {
  force?: boolean | undefined;
  position?: Point | undefined;
}

function pointToHover(element: Element, { force = false, position }: Aim): Point | Obstacle {
  if (!force && !isVisible(element)) return NOT_VISIBLE;
  const point = aimAt(element, position, force);
  return point instanceof Obstacle && !isVisible(element) ? NOT_VISIBLE : point;
}

/** Scrolls to the element, and returns where it can be pressed. `activates` is whether it must be enabled for that. */
export function pointToPress(element: Element, aim: Aim, activates: boolean): Point | Obstacle {
  const point = (activates && !aim.force ? whyUnusable(element) : undefined) ?? pointToHover(element, aim);
  if (!(point instanceof Obstacle)) refuseForeignFrameAt(point);
  return point;
}

export function refuseForeignFrameAt(point: Point): void {
  const hit = elementInFramesAt(point);
  if (hit && isForeignFrame(hit)) throw foreignFrame(hit);
}

/** Brings the mouse to the element, and returns what keeps that from being pressed now that the page has reacted. */
export function* arrive(
  mouse: Mouse,
  element: Element,
  point: Point,
  { force, position }: Aim,
  activates: boolean,
): Steps<Obstacle | undefined> {
  yield* mouse.move(point);
  // Frameworks render what a move has changed in a task of its own.
  yield 0;
  if (!force) {
    if (!isInPage(element)) return REPLACED;
    return activates && !isEnabled(element) ? DISABLED : obstacleAt(point, element);
  }
  // Nothing has waited for the element to be still. Firefox may also scroll back now, to text that was just typed.
  const now = isInPage(element) ? (pointInView(element, position) ?? aimAt(element, position, true)) : point;
  if (!(now instanceof Obstacle) && distanceBetween(point, now) >= 1) yield* mouse.move(now);
  return undefined;
}

export function planCheck(
  state: InputState,
  element: Element,
  action: PointerAction & { checked: boolean },
): Plan | Obstacle {
  const control = controlOf(element);
  if (isChecked(control) === action.checked) return { steps: once(() => undefined) };
  if (!action.checked && isInput(control, 'radio')) {
    throw usageError('a radio button is unchecked by checking another of its group.');
  }

  const plan = planPointer(state, element, action);
  const verify = (): void => {
    // A control that the click has removed, as from a list of things to do, has no state left to look at.
    if (!isInPage(control) || isChecked(control) === action.checked) return;
    throw usageError(`${describe(control)} was clicked, but did not change its state.`);
  };
  return plan instanceof Obstacle || action.trial ? plan : { ...plan, verify };
}
