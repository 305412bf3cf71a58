// How a tool names an element.

import { TabwireError } from '../../shared/errors.js';
import type { AriaRole, Locator, Tab } from '../types/tabs.js';
import { z } from './sdk.js';

/** The arguments that name an element. */
export const ELEMENT = z.object({
  role: z.string().optional().describe('ARIA role as in the snapshot, such as button. Use with name'),
  name: z.string().optional().describe('Part of the accessible name'),
  label: z.string().optional().describe("Or: part of a control's label"),
  text: z.string().optional().describe("Or: part of the element's text"),
  selector: z.string().optional().describe('Or: a CSS selector'),
  nth: z.int().min(0).optional().describe('Which of several matches, from 0'),
});

type ElementArguments = z.infer<typeof ELEMENT>;

const WAYS = 'role (with name), label, text or selector';

/** The locator that the arguments describe, or `undefined` if they name no element. */
export function optionalElement(
  tab: Tab,
  { role, name, label, text, selector, nth }: ElementArguments,
): Locator | undefined {
  const [locator, another] = [
    role !== undefined && tab.getByRole(role as AriaRole, name === undefined ? {} : { name }),
    label !== undefined && tab.getByLabel(label),
    text !== undefined && tab.getByText(text),
    selector !== undefined && tab.locator(selector),
  ].filter((each) => each !== false);

  if (another) throw new TabwireError('INVALID_ARGUMENTS', `Give only one of ${WAYS}.`);
  if (name !== undefined && role === undefined)
    throw new TabwireError('INVALID_ARGUMENTS', 'name needs a role.');
  return nth === undefined ? locator : required(locator).nth(nth);
}

/** The locator that the arguments describe. */
export function element(tab: Tab, args: ElementArguments): Locator {
  return required(optionalElement(tab, args));
}

function required(locator: Locator | undefined): Locator {
  if (locator) return locator;
  throw new TabwireError('INVALID_ARGUMENTS', `Name an element by ${WAYS}.`);
}
