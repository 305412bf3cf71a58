// The commands `.logs` and `.network`.

import { TabwireError } from '../../shared/errors.js';
import { describeRecord, formatDropped, formatRecord, isProblem } from '../tools/records.js';
import { onePerTab, tabName } from '../tools/tabs.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import type { Prompt } from './prompt.js';

/** Each tab may have 1,000 records, and more than this would only scroll past. */
const MAX_TABS = 20;

/** What a browser's console would show. Only records that contain `search` are listed. */
export function listLogs(prompt: Prompt, search: string): Promise<string> {
  return list(prompt, 'logs', search, (record) => record.type !== 'request' || isProblem(record));
}

/** Every request that contains `search`. */
export function listRequests(prompt: Prompt, search: string): Promise<string> {
  return list(prompt, 'requests', search, ({ type }) => type === 'request');
}

async function list(
  prompt: Prompt,
  noun: string,
  search: string,
  isListed: (record: TabRecord) => boolean,
): Promise<string> {
  const fail = (problem: string): string => {
    prompt.hasFailed = true;
    return problem;
  };
  const tabs = await targetTabs(prompt);
  if (!tabs.length) return fail('No tab is connected.');
  if (tabs.length > MAX_TABS) return fail(`There are ${tabs.length} tabs. Pick one with .use.`);

  const { style } = prompt.screen;
  const isWanted = (record: TabRecord): boolean =>
    isListed(record) && describeRecord(record).toLowerCase().includes(search.toLowerCase());
  const linesOf = async ({ tab, name }: NamedTab): Promise<string[]> => {
    const records = await tab.records();
    const lines = records.filter(isWanted).map((record) => formatRecord(record, style, name));
    return records.dropped ? [...lines, formatDropped(records.dropped, style, name)] : lines;
  };

  try {
    const lines = (await Promise.all(tabs.map(linesOf))).flat();
    return lines.join('\n') || (search ? `No ${noun} contain that.` : `There are no ${noun} yet.`);
  } catch (error) {
    if (error instanceof TabwireError && error.code === 'NOT_RECORDING') return fail(error.message);
    throw error;
  }
}

interface NamedTab {
  tab: Tab;
  name?: string;
}

/** Unlike a call, this includes the tabs that are away, since the hub has their records. */
async function targetTabs({ hub, target }: Prompt): Promise<NamedTab[]> {
  if (target.isOneTab && target.tab) return [{ tab: target.tab }];
  return onePerTab(await hub.findSessions()).map((session) => ({ tab: session.tab, name: tabName(session) }));
}
