import { TabwireError } from '../../shared/errors.js';
import { selectTab, type AnyHub } from '../tools/tabs.js';
import type { Tab } from '../types/tabs.js';

/** The tabs that show a page now. */
export async function openTabs(hub: AnyHub): Promise<Tab[]> {
  return [...new Set((await hub.findSessions()).map((session) => session.tab))];
}

/** The tab that each hub's last tool worked on. A hub does not list a tab that is between two pages. */
const lastChosen = new WeakMap<AnyHub, Tab>();

/** The tab with this name, or else the only one. */
export async function chooseTab(hub: AnyHub, name: string | undefined): Promise<Tab> {
  const last = lastChosen.get(hub);
  if (last && last.id === name) return last;

  const tab = name === undefined ? await onlyTab(hub, last) : (await selectTab(hub, name)).tab;
  lastChosen.set(hub, tab);
  return tab;
}

async function onlyTab(hub: AnyHub, last: Tab | undefined): Promise<Tab> {
  const tabs = await openTabs(hub);
  if (tabs.length > 1)
    throw new TabwireError(
      'AMBIGUOUS',
      `${tabs.length} tabs are connected. Call tabs, and give one's id as tab.`,
    );
  const tab = tabs[0] ?? last;
  if (!tab) throw new TabwireError('NOT_FOUND', 'No tab is connected. Call tabs to see how a page joins.');
  return tab;
}
