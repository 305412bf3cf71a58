// An action answers with the tab's address and its new errors, so that the caller need not ask for them.

import { setTimeout as delay } from 'node:timers/promises';
import { describeRecord, isProblem } from '../tools/records.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import { fromPage, textResult } from './results.js';
import type { CallToolResult } from './sdk.js';
import { answersSoon } from './tab-chooser.js';

/** The milliseconds that a page gets to react, as by navigating or by a request that fails. */
const REACTION_TIME = 300;
const MAX_PROBLEMS = 10;

/** The problems of each tab that are no news. One that comes too late for its own action is told with the next. */
const known = new WeakMap<Tab, Set<string>>();

/** Does `work`, which may resolve to lines for the result, and reports on the tab. */
export async function act(tab: Tab, work: () => Promise<unknown>): Promise<CallToolResult> {
  if (!known.has(tab)) await newProblems(tab);
  const outcome = await work();
  await delay(REACTION_TIME);
  const isBack = await answersSoon(tab);

  return textResult(
    typeof outcome === 'string' ? outcome : 'Done.',
    isBack ? 'Address:' : 'The tab does not answer: its new page may lack the script tag. Its last address:',
    fromPage(tab.info.url),
    describeProblems(await newProblems(tab)),
  );
}

/** Resolves to `undefined` if the hub keeps no records. */
async function newProblems(tab: Tab): Promise<TabRecord[] | undefined> {
  const records = await tab.records().catch(() => undefined);
  const problems = records?.filter(
    (record) => isProblem(record) || (record.type === 'console' && record.level === 'error'),
  );
  const before = known.get(tab);
  known.set(tab, new Set(problems?.map((record) => JSON.stringify(record))));
  return problems?.filter((record) => !before?.has(JSON.stringify(record)));
}

function describeProblems(problems: TabRecord[] | undefined): string {
  if (!problems) return 'Errors are unknown, because the hub keeps no records.';
  if (!problems.length) return 'No new errors.';
  const more =
    problems.length > MAX_PROBLEMS ? ` (the first ${MAX_PROBLEMS}; call records for the rest)` : '';
  const lines = problems.slice(0, MAX_PROBLEMS).map(describeRecord);
  return `New errors: ${problems.length}${more}\n${fromPage(lines.join('\n'))}`;
}
