// How a command names an element, and describes one.

import { hasCode, usageError } from '../../shared/errors.js';
import { FRAME_SEPARATOR } from '../../shared/pictures.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/element-report.js';
import { ON_TARGET, type OperationOptions } from '../tabs/operation.js';
import type { AriaRole, Finders, Locator, Tab, WaitingOptions } from '../types/tabs.js';
import { escapeRegExp } from '../util/escape-regexp.js';
import { cappedText } from '../util/printable.js';
import type { AnyValues, Context, Options, Output, Values } from './command.js';

/** The options that name an element. */
export const ELEMENT = {
  role: { type: 'string', help: 'ARIA role as in the snapshot, such as button. Use with name', check },
  name: { type: 'string', help: 'The accessible name, or else a part of it' },
  label: { type: 'string', help: "Or: a control's label, or a part" },
  text: { type: 'string', help: "Or: the element's text, or a part" },
  selector: { type: 'string', placeholder: 'css', help: 'Or: a CSS selector' },
  nth: { type: 'integer', placeholder: 'index', help: 'Which of several matches, from 0' },
  frame: { type: 'string', placeholder: 'css', help: 'The iframe that it is in: its /frame in the snapshot' },
} as const satisfies Options;

/** The options that name where a drag ends. Each is that of {@link ELEMENT} for the target. */
export const TARGET = {
  toRole: { type: 'string', help: 'The target, by role and toName' },
  toName: { type: 'string', help: "The target's name" },
  toLabel: { type: 'string', help: 'Or: by label' },
  toText: { type: 'string', help: 'Or: by text' },
  toSelector: { type: 'string', help: 'Or: by CSS selector' },
  toNth: { type: 'integer', help: 'Which of several targets' },
  toFrame: { type: 'string', help: "The target's iframe, or '' for the page. Default: frame" },
} as const satisfies Options;

type ElementArguments = Values<typeof ELEMENT>;

const report = new PageModule(SOURCE).function('report');

const MAX_REPORT_LENGTH = 20_000;
/** An element that is not there after this many milliseconds is reported, well before an MCP client's own timeout. */
const ELEMENT_TIMEOUT = 10_000;

/** Once a name is found as a part of a longer one, an element with the whole name gets this long to appear. */
const WHOLE_NAME_WAIT = 3000;
const MAX_TARGET_LENGTH = 300;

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
  const pick = (locator: Locator): Locator => (args.nth === undefined ? locator : locator.nth(args.nth));
  const wanted = args.name ?? args.label ?? args.text;
  const scope = (args.frame ? args.frame.split(FRAME_SEPARATOR) : []).reduce<Finders>(
    (outer, css) => outer.frameLocator(css),
    tab,
  );
  const partial = locatorFor(scope, args, wanted, false);
  if (!partial || wanted === undefined) return partial && pick(partial);

  // A name from the snapshot, such as "Save", is whole, and may also be a part of another, such as "Save draft".
  const exact = locatorFor(scope, args, wanted, true) as Locator;
  const inAnyCase = locatorFor(scope, args, wholeInAnyCase(wanted), false) as Locator;
  await partial.first().waitFor({ ...waiting(context), state: 'attached' });
  try {
    await inAnyCase.first().waitFor({ timeout: WHOLE_NAME_WAIT, signal: context.signal, state: 'attached' });
  } catch (error) {
    if (!hasCode(error, 'TIMEOUT')) throw error;
  }
  for (const locator of [exact, inAnyCase]) if (await locator.count(waiting(context))) return pick(locator);
  return pick(partial);
}

/** The locator that the arguments describe. */
export async function element(tab: Tab, args: ElementArguments, context: Context): Promise<Locator> {
  const locator = await optionalElement(tab, args, context);
  if (!locator) throw usageError(`Name an element by ${WAYS}.`);
  return locator;
}

/** The locator of a drag's target. */
export function dragTarget(
  tab: Tab,
  args: Values<typeof TARGET> & ElementArguments,
  context: Context,
): Promise<Locator> {
  const { toRole: role, toName: name, toLabel: label, toText: text, toSelector: selector, toNth: nth } = args;
  if ([role, label, text, selector].filter((way) => way !== undefined).length !== 1 || (name && !role))
    throw usageError('Name the target by one of toRole (with toName), toLabel, toText or toSelector.');
  return element(tab, { role, name, label, text, selector, nth, frame: args.toFrame ?? args.frame }, context);
}

/** Does an action with the options that it is given, and says which element got it, after `message`. */
export async function reportTarget(
  message: string,
  context: Context,
  action: (options: WaitingOptions) => Promise<unknown>,
): Promise<Output> {
  const output: Output = { message: `Done. ${message}` };
  const options: OperationOptions = {
    ...waiting(context),
    [ON_TARGET]: (description) => void (output.text = cappedText(description, MAX_TARGET_LENGTH)),
  };
  await action(options);
  return output;
}

/** Describes an element's box, markup and styles, and highlights it on the device for a moment. */
export async function describeElement(locator: Locator): Promise<string> {
  return cappedText(await locator.run(report), MAX_REPORT_LENGTH);
}

function check({ role, name, label, text, selector, nth, frame }: AnyValues): void {
  const given = [role, label, text, selector].filter((way) => way !== undefined);
  if (given.length > 1) throw usageError(`Give only one of ${WAYS}.`);
  if (name !== undefined && role === undefined) throw usageError('name needs a role.');
  if ((nth !== undefined || frame) && !given.length) throw usageError(`Name an element by ${WAYS}.`);
}

/** `wanted` takes the place of the name, the label or the text in the arguments. */
function locatorFor(
  scope: Finders,
  { role, label, text, selector }: ElementArguments,
  wanted: string | RegExp | undefined,
  exact: boolean,
): Locator | undefined {
  const options = exact ? { exact } : {};
  if (role !== undefined)
    return scope.getByRole(role as AriaRole, wanted === undefined ? undefined : { name: wanted, ...options });
  if (label !== undefined) return scope.getByLabel(wanted ?? label, options);
  if (text !== undefined) return scope.getByText(wanted ?? text, options);
  return selector === undefined ? undefined : scope.locator(selector);
}

function wholeInAnyCase(text: string): RegExp {
  return new RegExp(`^\\s*${escapeRegExp(text.trim()).replace(/\s+/g, '\\s+')}\\s*$`, 'i');
}
