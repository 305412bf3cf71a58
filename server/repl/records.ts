// The commands `.logs` and `.network`.

import { TabwireError } from '../../shared/errors.js';
import { awayWarning, selectRecords, type RecordQuery } from '../commands/records.js';
import { latestPage } from '../tabs/tab.js';
import { formatDropped, formatRecord } from '../printing/format.js';
import { tabName } from '../printing/tabs.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import type { Prompt } from './prompt.js';

/** Each tab may have 1,000 records, and more than this would only scroll past. */
const MAX_TABS = 20;

/** Lists the target's records of one kind, which `noun` names and `isListed` tells. */
export async function listRecords(
  { hub, target, screen: { style } }: Prompt,
  noun: string,
  query: RecordQuery,
  isListed: (record: TabRecord) => boolean,
): Promise<string> {
  // Unlike a call, this includes the tabs that are away, since the hub has their records.
  const tabs = target.isOneTab && target.tab ? [target.tab] : await hub.findTabs();
  if (!tabs.length) throw new TabwireError('NO_SESSION', 'No tab is connected.');
  if (tabs.length > MAX_TABS)
    throw new TabwireError('AMBIGUOUS', `There are ${tabs.length} tabs. Pick one with .use.`);

  const linesOf = async (tab: Tab): Promise<string[]> => {
    const name = target.isOneTab ? undefined : tabName(latestPage(tab));
    const all = await tab.records();
    const lines = selectRecords(all.filter(isListed), query).map((record) =>
      formatRecord(record, style, name),
    );
    if (all.dropped) lines.push(formatDropped(all.dropped, style, name));
    const warning = awayWarning(tab);
    return warning ? [...lines, `[${tabName(latestPage(tab))}] ${warning}`] : lines;
  };
  const lines = (await Promise.all(tabs.map(linesOf))).flat();
  if (lines.length) return lines.join('\n');
  return query.search
    ? `No ${noun} contain that.`
    : `There are no ${noun}${query.type ? ' of that type' : ''} yet.`;
}
