// Checks what users pass to a locator's actions, and turns it into what the page takes.

import { SWIPE_DIRECTIONS, type OptionFilter, type SwipeDirection } from '../../shared/locators.js';
import { COUNT, FLAG, TEXT, checkOptions, invalidArgument, isObject, type Rule } from '../util/checks.js';
import { WAITING_RULES } from './deadline.js';

function oneOf(...names: string[]): Rule {
  return [`one of ${names.join(', ')}`, (value) => names.includes(value as string)];
}

const DELAY: Rule = ['milliseconds', (value) => Number.isFinite(value) && (value as number) >= 0];
const INDEX: Rule = [
  'a whole number from 0',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
];
const POSITION: Rule = [
  'an object with the numbers x and y',
  (value) => isObject(value) && Number.isFinite(value.x) && Number.isFinite(value.y),
];
const STEPS: Rule = [
  'a whole number from 1 to 10,000',
  (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= 10_000,
];
/** A finger that moves less than this taps. */
const DISTANCE: Rule = ['at least 20 pixels', (value) => Number.isFinite(value) && (value as number) >= 20];
const DIRECTION = oneOf(...SWIPE_DIRECTIONS);
const MODIFIER = oneOf('Alt', 'Control', 'ControlOrMeta', 'Meta', 'Shift');
const MODIFIERS: Rule = [
  `a list in which each is ${MODIFIER[0]}`,
  (value) => Array.isArray(value) && value.every(MODIFIER[1]),
];

export const ACTION_RULES = { ...WAITING_RULES, force: FLAG };
export const CHECK_RULES = { ...ACTION_RULES, position: POSITION, trial: FLAG };
export const HOVER_RULES = { ...CHECK_RULES, modifiers: MODIFIERS };
export const DBLCLICK_RULES = { ...HOVER_RULES, button: oneOf('left', 'right', 'middle'), delay: DELAY };
export const CLICK_RULES = { ...DBLCLICK_RULES, clickCount: COUNT };
export const DRAG_RULES = {
  ...ACTION_RULES,
  sourcePosition: POSITION,
  targetPosition: POSITION,
  steps: STEPS,
  touch: FLAG,
  delay: DELAY,
  trial: FLAG,
};
export const SWIPE_RULES = { ...CHECK_RULES, distance: DISTANCE };
export const KEY_RULES = { ...WAITING_RULES, delay: DELAY };
export const WAIT_FOR_RULES = { ...WAITING_RULES, state: oneOf('attached', 'detached', 'visible', 'hidden') };

export function checkText(value: unknown, caller: string): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(caller, 'a string', value);
}

export function checkDirection(value: unknown): SwipeDirection {
  if (DIRECTION[1](value)) return value as SwipeDirection;
  throw invalidArgument('swipe', DIRECTION[0], value);
}

/** The argument of `selectOption`, as a list. */
export function optionFilters(values: unknown): (string | OptionFilter)[] {
  return (values === null ? [] : [values].flat()).map((value) => {
    if (typeof value === 'string') return value;
    if (!isObject(value) || Object.values(value).every((each) => each === undefined)) {
      throw invalidArgument(
        'selectOption',
        'a string, or an object with a value, a label or an index',
        value,
      );
    }
    checkOptions(value, { value: TEXT, label: TEXT, index: INDEX }, 'selectOption()');
    return { ...value };
  });
}
