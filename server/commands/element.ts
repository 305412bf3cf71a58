// How a command names an element, and describes one.

import { usageError } from '../../shared/errors.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/element-report.js';
import type { AriaRole, Locator, Tab, WaitingOptions } from '../types/tabs.js';
import { cappedText } from '../util/printable.js';
import type { AnyValues, Context, Options, Values } from './command.js';

/** The options that name an element. */
export const ELEMENT = {
  role: { type: 'string', help: 'ARIA role as in the snapshot, such as button. Use with name', check },
  name: { type: 'string', help: 'Part of the accessible name' },
  label: { type: 'string', help: "Or: part of a control's label" },
  text: { type: 'string', help: "Or: part of the element's text" },
  selector: { type: 'string', placeholder: 'css', help: 'Or: a CSS selector' },
  nth: { type: 'integer', placeholder: 'index', help: 'Which of several matches, from 0' },
} as const satisfies Options;

type ElementArguments = Values<typeof ELEMENT>;

const report = new PageModule(SOURCE).function('report');

const MAX_REPORT_LENGTH = 20_000;
/** An element that is not there after this many milliseconds is reported, well before an MCP client's own timeout. */
const ELEMENT_TIMEOUT = 10_000;

const WAYS = 'role (with name), label, text or selector';

/** The options for a call that waits for an element. */
export function waiting({ signal }: Context): WaitingOptions {
  return { timeout: ELEMENT_TIMEOUT, signal };
}

/** The locator that the arguments describe, or `undefined` if they name no element. */
export async function optionalElement(
  tab: Tab,
  args: ElementArguments,
  context: Context,
): Promise<Locator | undefined> {
  check(args);
  if (args.nth !== undefined) return locatorFor(tab, args, false)?.nth(args.nth);
  // A name from the snapshot, such as "Save", is whole, and may also be a part of another, such as "Save draft".
  const exact = locatorFor(tab, args, true);
  return (await exact?.count(waiting(context))) === 1 ? exact : locatorFor(tab, args, false);
}

/** The locator that the arguments describe. */
export async function element(tab: Tab, args: ElementArguments, context: Context): Promise<Locator> {
  const locator = await optionalElement(tab, args, context);
  if (!locator) throw usageError(`Name an element by ${WAYS}.`);
  return locator;
}

/** Describes an element's box, markup and styles, and highlights it on the device for a moment. */
export async function describeElement(locator: Locator): Promise<string> {
  return cappedText(await locator.run(report), MAX_REPORT_LENGTH);
}

function check({ role, name, label, text, selector, nth }: AnyValues): void {
  const given = [role, label, text, selector].filter((way) => way !== undefined);
  if (given.length > 1) throw usageError(`Give only one of ${WAYS}.`);
  if (name !== undefined && role === undefined) throw usageError('name needs a role.');
  if (nth !== undefined && !given.length) throw usageError(`Name an element by ${WAYS}.`);
}

function locatorFor(tab: Tab, args: ElementArguments, exact: boolean): Locator | undefined {
  const { role, name, label, text, selector } = args;
  if (role !== undefined) return tab.getByRole(role as AriaRole, name === undefined ? {} : { name, exact });
  if (label !== undefined) return tab.getByLabel(label, { exact });
  if (text !== undefined) return tab.getByText(text, { exact });
  return selector === undefined ? undefined : tab.locator(selector);
}
