// What can be read through a locator, and the states that it can wait for.

import type { ElementState, Property, Query } from '../../../shared/locators.js';
import { pageBoxOf } from '../input/frames.js';
import { findAll, findOne } from './query.js';
import { NOT_VISIBLE, controlOf, isChecked, isEnabled, isVisible, wrongElement } from './states.js';
import { NO_MATCH, Obstacle } from './waiting.js';

/** The value of a property, or an obstacle if it needs an element and there is none yet. */
export function read(query: Query, property: Property, argument = ''): unknown {
  if (property === 'count') return findAll(query).length;
  if (property === 'allTextContents') return findAll(query).map(({ textContent }) => textContent);

  const element = findOne(query);
  if (property === 'isVisible') return element !== undefined && isVisible(element);
  if (!element) return NO_MATCH;

  switch (property) {
    case 'textContent':
      return element.textContent;
    case 'innerText':
      if ('innerText' in element) return element.innerText;
      throw wrongElement(element, 'an HTML element');
    case 'inputValue': {
      const control = controlOf(element);
      if (control.matches('input, textarea, select')) return (control as HTMLInputElement).value;
      throw wrongElement(control, 'an <input>, a <textarea> or a <select>');
    }
    case 'getAttribute':
      return element.getAttribute(argument);
    case 'isChecked':
      return isChecked(element);
    case 'isEnabled':
      return isEnabled(element);
    case 'boundingBox':
      return element.getClientRects().length ? pageBoxOf(element) : null;
  }
}

/** What keeps the element from being in `state`, if anything. */
export function checkState(query: Query, state: ElementState): Obstacle | undefined {
  const element = findOne(query);
  switch (state) {
    case 'attached':
      return element ? undefined : NO_MATCH;
    case 'detached':
      return element && new Obstacle('the element is still there');
    case 'visible':
      return !element ? NO_MATCH : isVisible(element) ? undefined : NOT_VISIBLE;
    case 'hidden':
      return element && isVisible(element) ? new Obstacle('the element is still visible') : undefined;
  }
}
