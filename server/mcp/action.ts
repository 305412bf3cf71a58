// An action answers with the tab's address, its dialogs and its new errors, so that the caller need not ask for them.

import { setTimeout as delay } from 'node:timers/promises';
import { hasCode } from '../../shared/errors.js';
import { describeRecord, severityOf } from '../records/describe.js';
import { NEXT_PAGE_WAIT } from '../tabs/page-tracker.js';
import { openDialogOf } from '../tabs/tab.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import { PARTLY_HAPPENED } from '../util/open-dialog.js';
import { answerDialogs, describeWaiting, type DialogArguments } from './dialogs.js';
import { fromPage, textResult } from './results.js';
import type { CallToolResult } from './sdk.js';

/** The milliseconds that a page gets to react, as by navigating or by a request that fails. */
const REACTION_TIME = 300;
const MAX_LISTED_ERRORS = 10;

/**
 * The ids of the errors that each tab had when its last action's result was made. So an error that arrives after one
 * result is reported in the next.
 */
const reported = new WeakMap<Tab, Set<string>>();

/** Does `work`, which may resolve to lines for the result, and reports on the tab. */
export async function act(
  tab: Tab,
  args: DialogArguments,
  work: () => Promise<unknown>,
): Promise<CallToolResult> {
  if (!reported.has(tab)) {
    const earlier = await readErrors(tab);
    // Another action may have started meanwhile, and caused some of these.
    if (Array.isArray(earlier) && !reported.has(tab)) takeNew(tab, earlier);
  }
  const { result, answered } = await answerDialogs(tab, args, () => runAndSettle(tab, work));
  const { outcome, isBack } = result;
  const errors = await readErrors(tab);
  const waiting = isBack ? undefined : openDialogOf(tab);

  return textResult(
    typeof outcome === 'string' ? outcome : 'Done.',
    answered,
    waiting ? describeWaiting(waiting) : '',
    isBack || waiting
      ? 'Address:'
      : 'The tab does not answer: its new page may lack the script tag. Its last address:',
    fromPage(tab.info.url),
    Array.isArray(errors) ? describeErrors(takeNew(tab, errors)) : `Errors are unknown, because ${errors}.`,
  );
}

/** Does the work, gives the page time to react, and finds out whether the tab answers then. */
async function runAndSettle(
  tab: Tab,
  work: () => Promise<unknown>,
): Promise<{ outcome: unknown; isBack: boolean }> {
  let outcome: unknown;
  try {
    outcome = await work();
  } catch (error) {
    if (!hasCode(error, 'DIALOG_OPEN')) throw error;
    // An error would invite the caller to repeat the action.
    const isPartial = error.message.includes(PARTLY_HAPPENED);
    return { outcome: isPartial ? `The action ${PARTLY_HAPPENED}.` : undefined, isBack: false };
  }
  await delay(REACTION_TIME);
  const answer = tab.with({ timeout: NEXT_PAGE_WAIT }).run('true');
  return { outcome, isBack: await answer.then(Boolean, () => false) };
}

/** The tab's problems and `console.error` calls, or the reason why they cannot be read. */
async function readErrors(tab: Tab): Promise<TabRecord[] | string> {
  try {
    return (await tab.records()).filter((record) => severityOf(record) === 'error');
  } catch (error) {
    return hasCode(error, 'NOT_RECORDING') ? 'the hub keeps no records' : 'the records cannot be reached';
  }
}

/** Returns the errors that have not been reported yet, and marks them all as reported. */
function takeNew(tab: Tab, errors: TabRecord[]): TabRecord[] {
  const before = reported.get(tab);
  reported.set(tab, new Set(errors.map(({ id }) => id)));
  return errors.filter(({ id }) => !before?.has(id));
}

function describeErrors(errors: TabRecord[]): string {
  if (!errors.length) return 'No new errors.';
  const lines = errors.slice(0, MAX_LISTED_ERRORS).map(describeRecord);
  const more = errors.length > lines.length ? ` (the first ${lines.length}; call records for the rest)` : '';
  return `New errors: ${errors.length}${more}\n${fromPage(lines.join('\n'))}`;
}
