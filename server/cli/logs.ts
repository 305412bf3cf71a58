// The command `tabwire logs`.

import { once } from 'node:events';
import { awayWarning, selectRecords } from '../commands/records.js';
import type { Args } from '../commands/table.js';
import { tabsOf } from '../hub/base-hub.js';
import { followRecords } from '../records/follow.js';
import { latestPage } from '../tabs/tab.js';
import { formatDropped, formatRecord, styleOf } from '../printing/format.js';
import { toJson } from '../printing/json.js';
import { tabName } from '../printing/tabs.js';
import type { TabRecord } from '../types/records.js';
import type { Tab, TabSet } from '../types/tabs.js';
import { CliError, EXIT, failWith } from './exit.js';
import { select, withHub } from './remote.js';

/** Prints the records of the selected tabs, and with `--follow` also those that come later. */
export function logs(flags: Args<'records'>): Promise<number> {
  return withHub(flags, async (hub) => {
    const { filter } = await select(hub, flags);
    if (flags.follow) await follow(tabsOf(hub, filter), hub.recording, flags);
    else await printKept(await hub.findTabs(filter), flags);
    return EXIT.ok;
  });
}

async function printKept(tabs: Tab[], flags: Args<'records'>): Promise<void> {
  if (!tabs.length) throw new CliError(EXIT.noTab, 'No tab is connected.');
  const histories = await Promise.all(
    tabs.map(async (tab) => {
      const all = await tab.records().catch(failWith(EXIT.refused));
      const warning = awayWarning(tab);
      if (warning) console.error(`[${tabName(latestPage(tab))}] ${warning}`);
      return { page: latestPage(tab), value: selectRecords(all, flags), dropped: all.dropped };
    }),
  );

  if (flags.json) {
    const outcomes = histories.map(({ page: { id, info }, ...history }) => {
      return { id, label: info.label, status: 'fulfilled', ...history };
    });
    console.log(toJson(outcomes));
    return;
  }
  const style = styleOf(process.stdout);
  for (const { page, value, dropped } of histories) {
    const name = tabs.length > 1 ? tabName(page) : undefined;
    reportDropped(dropped, name);
    for (const record of value) console.log(formatRecord(record, style, name));
  }
}

async function follow(tabs: TabSet, isRecording: boolean, flags: Args<'records'>): Promise<void> {
  const style = styleOf(process.stdout);
  const print = (records: TabRecord[], tab: Tab): void => {
    const { label } = tab.info;
    for (const record of selectRecords(records, flags)) {
      const name = tabName({ id: record.sessionId, info: tab.info });
      console.log(flags.json ? toJson({ label, ...record }) : formatRecord(record, style, name));
    }
  };
  // This happens when the reader closes the pipe, as `head` does.
  const outputClosed = once(process.stdout, 'error');

  await followRecords(tabs, {
    history(records, { tab, dropped, error }) {
      // A hub that keeps no records still passes on new ones.
      if (error && isRecording) failWith(EXIT.refused)(error);
      reportDropped(dropped, tabName(latestPage(tab)));
      print(records, tab);
    },
    record: (record, tab) => print([record], tab),
  });
  await outputClosed;
}

function reportDropped(count: number, name: string | undefined): void {
  if (count) console.error(formatDropped(count, styleOf(process.stderr), name));
}
