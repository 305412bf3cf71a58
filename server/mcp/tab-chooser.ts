import { TabwireError } from '../../shared/errors.js';
import { preferPages, selectTab } from '../commands/select-tabs.js';
import type { AnyHub } from '../hub/types.js';
import { waitFor } from '../sessions/wait.js';
import { NEXT_PAGE_WAIT } from '../tabs/page-tracker.js';
import type { Tab } from '../types/tabs.js';

/** The tabs that show a page now. */
export async function openTabs(hub: AnyHub): Promise<Tab[]> {
  return (await hub.findTabs()).filter(({ session }) => session);
}

/** The tab that each hub's last tool worked on. If that tool opened a slow page, the tab may count as gone by now. */
const lastChosen = new WeakMap<AnyHub, Tab>();

/** The tab with this name, or else the only one. It waits for a tab that could be meant and is between two pages. */
export async function chooseTab(hub: AnyHub, name: string | undefined): Promise<Tab> {
  const last = lastChosen.get(hub);
  const couldBeMeant = ({ id, info }: Tab): boolean =>
    name === undefined || name === id || name === info.label;
  const candidates = preferPages((await hub.findTabs()).concat(last ?? []).filter(couldBeMeant));
  await Promise.all(candidates.map(waitForPage));
  if (last && candidates.includes(last)) lastChosen.delete(hub);

  const tab = name === undefined ? await onlyTab(hub) : (await selectTab(hub, name)).tab;
  lastChosen.set(hub, tab);
  return tab;
}

function waitForPage(tab: Tab): Promise<unknown> {
  const listen = (onChange: () => void): (() => void) => tab.on('change', onChange);
  return waitFor(() => tab.session, listen, NEXT_PAGE_WAIT);
}

async function onlyTab(hub: AnyHub): Promise<Tab> {
  const tabs = preferPages(await openTabs(hub));
  if (tabs.length > 1)
    throw new TabwireError(
      'AMBIGUOUS',
      `${tabs.length} tabs are connected. Call tabs, and give one's id as tab.`,
    );
  const [tab] = tabs;
  if (!tab) throw new TabwireError('NOT_FOUND', 'No tab is connected. Call tabs to see how a page joins.');
  return tab;
}
