// The states of an element, as Playwright defines them.

import {
  getAriaChecked,
  getAriaCheckedRoles,
  getAriaDisabled,
  getAriaRole,
  isElementVisible as isVisible,
} from 'ivya/utils';
import { usageError, type TabwireError } from '../../../shared/errors.js';
import { isContentEditable, isInput } from '../input/dom.js';
import { pageBoxOf, pathThroughFrames } from '../input/frames.js';
import { isInert } from '../input/reach.js';
import { nextFrame } from '../timing.js';
import { describe } from './describe.js';
import { Obstacle } from './waiting.js';

/** Ends the wait for animations to start and advance. In a window that is covered they may never. */
const MAX_FRAMES = 20;

export { isVisible };

export const NOT_VISIBLE = new Obstacle('the element is not visible');
export const DISABLED = new Obstacle('the element is disabled');
export const INERT = new Obstacle(
  'the element is inert or behind a modal dialog, and does not take the focus or a click',
);
export const MOVING = new Obstacle('the element is moving');

const FIELDS = 'input, textarea, select, option, optgroup';
const BUTTONS = 'button, [role=button], [role=checkbox], [role=radio]';

/** The control that an element stands for: itself, the button that it is in, or the control of its label. */
export function controlOf(element: Element): Element {
  if (element.matches(FIELDS) || isContentEditable(element)) return element;
  const button = element.closest(BUTTONS);
  if (button) return button;
  return element.matches('a, [role=link]') ? element : (element.closest('label')?.control ?? element);
}

export function isEnabled(element: Element): boolean {
  return !getAriaDisabled(controlOf(element));
}

/** What keeps a person from using the element's control, if anything. */
export function whyUnusable(element: Element): Obstacle | undefined {
  if (!isVisible(element)) return NOT_VISIBLE;
  if (!isEnabled(element)) return DISABLED;
  return isInert(controlOf(element)) ? INERT : undefined;
}

export function isChecked(element: Element): boolean {
  const control = controlOf(element);
  if (isInput(control, 'checkbox', 'radio')) return control.checked;
  if (getAriaCheckedRoles().includes(getAriaRole(control) ?? '')) return getAriaChecked(control) === true;
  throw wrongElement(control, 'a checkbox or a radio button');
}

/** Whether the element stays in the same place from one frame to the next, and so does `other`. */
export async function staysStill(element: Element, other?: Element): Promise<boolean> {
  const elements = other ? [element, other] : [element];
  const place = (): string => JSON.stringify(elements.map(pageBoxOf));
  const before = place();
  let start = document.timeline.currentTime;
  for (let frame = 1; frame <= MAX_FRAMES; frame++) {
    const animations = elements.flatMap(pathThroughFrames).flatMap((each) => each.getAnimations());
    const isStarting = animations.some(({ pending }) => pending);
    await nextFrame();
    if (place() !== before) return false;
    // On a busy device an animation takes several frames to start, and several frames may show the same moment.
    const now = document.timeline.currentTime;
    if (isStarting) start = now;
    if (frame >= 2 && (document.hidden || !animations.length || now !== start)) break;
  }
  return true;
}

/** The error for a method that cannot work on this kind of element. */
export function wrongElement(element: Element, expected: string): TabwireError {
  return usageError(`${describe(element)} is not ${expected}.`);
}
