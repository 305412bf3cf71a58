// The plans for click, dblclick, hover, check and uncheck.

import { usageError } from '../../../shared/errors.js';
import type { Action, PointerSettings } from '../../../shared/locators.js';
import { isInput, type Point } from '../input/dom.js';
import type { Steps } from '../input/events.js';
import { Keyboard } from '../input/keyboard.js';
import { parseKeys } from '../input/keys.js';
import { Mouse } from '../input/mouse.js';
import type { InputState } from '../input/state.js';
import { aimAt, obstacleAt } from './aim.js';
import { describe } from './describe.js';
import { once, type Plan } from './plan.js';
import { DISABLED, NOT_VISIBLE, controlOf, isChecked, isEnabled, isVisible, whyUnusable } from './states.js';
import { Obstacle } from './waiting.js';

type PointerAction = Action & PointerSettings;

const REPLACED = new Obstacle('the element is replaced when the pointer reaches it');

export function planPointer(state: InputState, element: Element, action: PointerAction): Plan | Obstacle {
  const { force = false, trial = false } = action;
  const clicks = action.kind !== 'hover';
  if (!force && !isVisible(element)) return NOT_VISIBLE;
  const unusable = force || !clicks ? undefined : whyUnusable(element);
  if (unusable) return unusable;
  const point = aimAt(element, action.position, force);
  if (point instanceof Obstacle) return isVisible(element) ? point : NOT_VISIBLE;

  const keyboard = new Keyboard(state);
  const mouse = new Mouse(state, keyboard.modifiers);
  // Playwright presses and releases them in alphabetical order.
  const keys = [...new Set([...(action.modifiers ?? [])].sort().flatMap(parseKeys))];
  function* arrive(at: Point): Steps {
    for (const key of keys) yield* keyboard.down(key);
    yield* mouse.move(at);
  }
  function* releaseKeys(): Steps {
    for (const key of keys) yield* keyboard.up(key);
  }

  if (!clicks) {
    return {
      needsStillness: !force,
      *steps() {
        yield* arrive(point);
        yield* releaseKeys();
      },
    };
  }
  return {
    needsStillness: !force,
    *approach() {
      yield* arrive(point);
      // Frameworks render what a move has changed in a task of its own.
      yield 0;
      const obstacle = force ? undefined : obstacleOnArrival(element, point);
      if (obstacle) yield* releaseKeys();
      return obstacle;
    },
    *steps() {
      if (!trial) yield* mouse.click(action);
      yield* releaseKeys();
    },
  };
}

function obstacleOnArrival(element: Element, point: Point): Obstacle | undefined {
  if (!element.isConnected) return REPLACED;
  return isEnabled(element) ? obstacleAt(point, element) : DISABLED;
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
    if (!control.isConnected || isChecked(control) === action.checked) return;
    throw usageError(`${describe(control)} was clicked, but did not change its state.`);
  };
  return plan instanceof Obstacle || action.trial ? plan : { ...plan, verify };
}
