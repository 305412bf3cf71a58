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

/** An element that is not there after this many milliseconds is reported, well before a client's own timeout. */
export const ELEMENT_TIMEOUT = 10_000;

const WAYS = 'role (with name), label, text or selector';

/** The locator that the arguments describe, or `undefined` if they name no element. */
export async function optionalElement(
  tab: Tab,
  args: ElementArguments,
  signal: AbortSignal,
): Promise<Locator | undefined> {
  if (args.nth !== undefined) return required(locatorFor(tab, args, false)).nth(args.nth);
  // A name from the snapshot, such as "Save", is whole, and may also be a part of another, such as "Save draft".
  const exact = locatorFor(tab, args, true);
  return (await exact?.count({ timeout: ELEMENT_TIMEOUT, signal })) === 1
    ? exact
    : locatorFor(tab, args, false);
}

/** The locator that the arguments describe. */
export async function element(tab: Tab, args: ElementArguments, signal: AbortSignal): Promise<Locator> {
  return required(await optionalElement(tab, args, signal));
}

function locatorFor(tab: Tab, args: ElementArguments, exact: boolean): Locator | undefined {
  const { role, name, label, text, selector } = args;
  const [locator, another] = [
    role !== undefined && tab.getByRole(role as AriaRole, name === undefined ? {} : { name, exact }),
    label !== undefined && tab.getByLabel(label, { exact }),
    text !== undefined && tab.getByText(text, { exact }),
    selector !== undefined && tab.locator(selector),
  ].filter((each) => each !== false);

  if (another) throw new TabwireError('INVALID_ARGUMENTS', `Give only one of ${WAYS}.`);
  if (name !== undefined && role === undefined)
    throw new TabwireError('INVALID_ARGUMENTS', 'name needs a role.');
  return locator;
}

function required(locator: Locator | undefined): Locator {
  if (locator) return locator;
  throw new TabwireError('INVALID_ARGUMENTS', `Name an element by ${WAYS}.`);
}
