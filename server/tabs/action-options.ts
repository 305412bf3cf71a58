// Checks what users pass to a locator's actions, and turns it into what the page takes.

import type { OptionFilter } from '../../shared/locators.js';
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
export const KEY_RULES = { ...WAITING_RULES, delay: DELAY };
export const WAIT_FOR_RULES = { ...WAITING_RULES, state: oneOf('attached', 'detached', 'visible', 'hidden') };

export function checkText(value: unknown, caller: string): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(caller, 'a string', value);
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
