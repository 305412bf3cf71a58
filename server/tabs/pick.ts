import { TabwireError, hasCode } from '../../shared/errors.js';
import type { QueryStep } from '../../shared/locators.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/picker.js';
import type { AriaRole, Finders, Locator, WaitingOptions } from '../types/tabs.js';
import { checkOptions, invalidArgument } from '../util/checks.js';
import { Deadline, WAITING_RULES } from './deadline.js';
import type { PageTracker } from './page-tracker.js';

const showPicker = new PageModule(SOURCE).function('pick');

/** The picker writes a scope, a step and an index at most. */
const MAX_STEPS = 3;

const TEXT_FINDERS = {
  label: 'getByLabel',
  text: 'getByText',
  placeholder: 'getByPlaceholder',
  altText: 'getByAltText',
  title: 'getByTitle',
  testId: 'getByTestId',
} as const;

/** Has the person at a tab point at an element. Only the wait for a page has a time limit by default. */
export async function pickElement(
  tab: Finders,
  pages: PageTracker,
  message = 'Pick an element',
  options: WaitingOptions = {},
): Promise<Locator | null> {
  if (typeof message !== 'string') throw invalidArgument('pick', 'a message as a string', message);
  checkOptions(options, WAITING_RULES, 'pick()');
  const deadline = new Deadline('pick()', options, pages, Infinity);
  const session = await pages.page(new Deadline('pick()', options, pages));

  const query = await pages
    .whileShowing(session, session.endpoint.run(showPicker, [message], deadline.callOptions()))
    .catch((error: unknown) => {
      throw hasCode(error, 'TIMEOUT') ? deadline.timedOut('nothing was picked') : error;
    });
  return query === null ? null : toLocator(tab, query);
}

/** Builds the locator through the public finders, which check their arguments, so a tab cannot make up its code. */
function toLocator(tab: Finders, query: unknown): Locator {
  try {
    if (!Array.isArray(query) || !query.length || query.length > MAX_STEPS) throw new Error('Not a query.');
    return (query as QueryStep[]).reduce(applyStep, tab as Locator);
  } catch (cause) {
    throw new TabwireError('NOT_SERIALIZABLE', 'pick(): what the page has sent is not a locator.', { cause });
  }
}

function applyStep(scope: Locator, step: QueryStep): Locator {
  if (step.kind === 'selector') return scope.locator(step.selector);
  if (step.kind === 'nth') return scope.nth(step.index);
  if (step.kind === 'role')
    return scope.getByRole(step.role as AriaRole, step.options.name ? step.options : undefined);
  if (!('text' in step) || step.kind === 'hasText' || step.kind === 'hasNotText')
    throw new Error('Not a step.');
  return scope[TEXT_FINDERS[step.kind]](step.text, step.exact ? { exact: true } : undefined);
}
