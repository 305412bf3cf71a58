import type { TabSummary } from '../../shared/dashboard.js';
import { browserName } from '../printing/tabs.js';
import { PROBLEM_TYPES, isProblem } from '../records/describe.js';
import { followRecords } from '../records/follow.js';
import { latestPage } from '../tabs/tab.js';
import type { TabRecord } from '../types/records.js';
import type { Tab, TabSet } from '../types/tabs.js';

const MAX_TEXT_LENGTH = 500;

/** Each tab's place, from when this process first described it. A tab that goes and comes back keeps it. */
const orders = new WeakMap<Tab, number>();
let lastOrder = 0;

interface ProblemCounter {
  count: number;
  stop(): void;
}

/** Describes tabs for the dashboard's list. Until the signal aborts, it calls `onChange` when a description changes. */
export function summarizeTabs(
  tabs: TabSet,
  onChange: (tab: Tab) => void,
  signal: AbortSignal,
): (tab: Tab) => TabSummary {
  /** The tabs that are not gone. One that comes back is counted again from its records. */
  const counters = new Map<Tab, ProblemCounter>();
  const update = (tab: Tab): void => {
    if (tab.state === 'gone') {
      counters.get(tab)?.stop();
      counters.delete(tab);
    } else if (!counters.has(tab)) counters.set(tab, countProblems(tab, onChange));
  };
  const stops = [
    tabs.on('change', update),
    tabs.on('change', onChange),
    // On a hub that keeps no records, this has even the first page record from its first line.
    tabs.on('record', () => undefined),
  ];
  tabs.list().forEach(update);
  signal.addEventListener('abort', () => {
    for (const stop of stops) stop();
    for (const counter of counters.values()) counter.stop();
  });

  return (tab) => {
    const { label = '', title, url, userAgent, visible, frame = false } = tab.info;
    const order = orders.get(tab) ?? ++lastOrder;
    orders.set(tab, order);
    return {
      id: tab.id,
      sessionId: latestPage(tab).id,
      label: label.slice(0, MAX_TEXT_LENGTH),
      title: title.slice(0, MAX_TEXT_LENGTH),
      url: url.slice(0, MAX_TEXT_LENGTH),
      device: browserName(userAgent),
      isFrame: frame,
      state: tab.state === 'connected' && !visible ? 'hidden' : tab.state,
      problems: counters.get(tab)?.count ?? 0,
      order,
    };
  };
}

function countProblems(tab: Tab, onChange: (tab: Tab) => void): ProblemCounter {
  const following = new AbortController();
  const counter = { count: 0, stop: () => following.abort() };
  const add = (record: TabRecord): void => {
    if (!isProblem(record)) return;
    counter.count++;
    onChange(tab);
  };
  const listener = { history: (records: TabRecord[]) => records.forEach(add), record: add };
  // Asking by type leaves out the logs, which can be megabytes for each tab.
  for (const type of PROBLEM_TYPES) void followRecords(tab, listener, { type, signal: following.signal });
  return counter;
}
