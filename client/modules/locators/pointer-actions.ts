// The plans for click, dblclick, hover, check and uncheck.

import { usageError } from '../../../shared/errors.js';
import type { Action, PointerSettings } from '../../../shared/locators.js';
import { elementAt, isInput } from '../input/dom.js';
import { runAtOnce } from '../input/events.js';
import { Keyboard } from '../input/keyboard.js';
import { parseKeys } from '../input/keys.js';
import { click, move, type Pointer } from '../input/mouse.js';
import type { InputState } from '../input/state.js';
import { nextTask } from '../timing.js';
import { aimAt, obstacleAt } from './aim.js';
import { describe } from './describe.js';
import { once, type Plan } from './plan.js';
import { DISABLED, NOT_VISIBLE, controlOf, isChecked, isEnabled, isVisible } from './states.js';
import { Obstacle } from './waiting.js';

type PointerAction = Action & PointerSettings;

const REPLACED = new Obstacle('the element is replaced when the pointer reaches it');

export function planPointer(state: InputState, element: Element, action: PointerAction): Plan | Obstacle {
  const { force = false, modifiers = [] } = action;
  const clicks = action.kind !== 'hover';
  if (!force && !isVisible(element)) return NOT_VISIBLE;
  if (!force && clicks && !isEnabled(element)) return DISABLED;
  const point = aimAt(element, action.position, force);
  if (point instanceof Obstacle) return isVisible(element) ? point : NOT_VISIBLE;

  const keyboard = new Keyboard(state);
  const keys = modifiers.flatMap(parseKeys);
  const pointer: Pointer = {
    point,
    target: () => elementAt(point) ?? document.documentElement,
    modifiers: keyboard.modifiers,
  };
  if (!clicks) return { needsStillness: !force, steps: () => keyboard.hold(keys, move(state, pointer)) };

  return {
    needsStillness: !force,
    approach: async () => {
      runAtOnce(move(state, pointer));
      // Frameworks render what a move has changed in a task of its own.
      await nextTask();
      if (force) return undefined;
      if (!element.isConnected) return REPLACED;
      return isEnabled(element) ? obstacleAt(point, element) : DISABLED;
    },
    steps: () => keyboard.hold(keys, click(state, pointer, action)),
  };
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
  return plan instanceof Obstacle ? plan : { ...plan, verify };
}
