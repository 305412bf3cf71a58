import { TabwireError } from '../../shared/errors.js';
import { selectTab, type AnyHub } from '../tools/tabs.js';
import type { Tab } from '../types/tabs.js';

/** The tabs that show a page now. */
export async function openTabs(hub: AnyHub): Promise<Tab[]> {
  return [...new Set((await hub.findSessions()).map((session) => session.tab))];
}

/** The tab that each hub's last tool worked on. A hub does not list a tab that is between two pages. */
const lastChosen = new WeakMap<AnyHub, Tab>();

/** How long that tab gets to show its next page, before it counts as closed. */
const NEXT_PAGE_TIMEOUT = 5000;

/** Resolves to whether a tab has a page that answers, or gets one soon. */
export function answersSoon(tab: Tab): Promise<boolean> {
  const answer = tab.with({ timeout: NEXT_PAGE_TIMEOUT }).run('true');
  return answer.then(Boolean, () => false);
}

/** The tab with this name, or else the only one. */
export async function chooseTab(hub: AnyHub, name: string | undefined): Promise<Tab> {
  const last = lastChosen.get(hub);
  const isMeant = last && (name === undefined || name === last.id);
  if (isMeant && !last.session && !(await answersSoon(last))) lastChosen.delete(hub);

  const tab = name === undefined ? await onlyTab(hub) : (await selectTab(hub, name)).tab;
  lastChosen.set(hub, tab);
  return tab;
}

async function onlyTab(hub: AnyHub): Promise<Tab> {
  const tabs = await openTabs(hub);
  if (tabs.length > 1)
    throw new TabwireError(
      'AMBIGUOUS',
      `${tabs.length} tabs are connected. Call tabs, and give one's id as tab.`,
    );
  const [tab] = tabs;
  if (!tab) throw new TabwireError('NOT_FOUND', 'No tab is connected. Call tabs to see how a page joins.');
  return tab;
}
