// Finds tabs by the names that people type.

import { TabwireError } from '../../shared/errors.js';
import type { AnyHub } from '../hub/types.js';
import { tabName } from '../printing/tabs.js';
import type { Session, SessionFilter } from '../types/sessions.js';
import { printableLine } from '../util/printable.js';

/** The tabs that a name refers to. `filter` still matches them after a reload; `sessions` are their current pages. */
export interface Selection {
  filter: SessionFilter;
  sessions: Session[];
}

/** Leaves out the frames, unless there is nothing else. Whatever needs one tab chooses among these. */
export function preferPages<T extends Pick<Session, 'info'>>(tabs: T[]): T[] {
  const pages = tabs.filter(({ info }) => !info.frame);
  return pages.length ? pages : tabs;
}

/** Finds the tabs for `debug`, an id, a label or the start of an id. Only a label may match several. */
export async function selectTabs(hub: AnyHub, wanted: string): Promise<Selection> {
  const all = await hub.findSessions();
  const one = (session: Session): Selection => ({ filter: { tabId: session.tabId }, sessions: [session] });

  if (wanted === 'debug') {
    if (hub.debugSession) return one(hub.debugSession);
    throw new TabwireError('NOT_FOUND', 'No tab is the debug session. Mark one with hub.setDebugSession().');
  }

  // Ids are tried before labels, so that a tab cannot impersonate another by using that tab's id as its label.
  const exact = all.find(({ id, tabId }) => id === wanted || tabId === wanted);
  if (exact) return one(exact);

  const withName = all.filter((session) => tabName(session) === wanted);
  const withLabel = all.filter(({ info }) => info.label === wanted);
  const candidates = [...withName, ...all.filter(({ id }) => id.startsWith(wanted))];
  if (withLabel.length && !withName.length) return { filter: { label: wanted }, sessions: withLabel };
  if (candidates.length > 1) throw ambiguousName(wanted, candidates);
  if (candidates[0]) return one(candidates[0]);

  const known = all.length ? `There are: ${shortList(all.map(tabName))}.` : 'No tab is connected.';
  throw new TabwireError('NOT_FOUND', `No tab has the id or label "${printableLine(wanted)}". ${known}`);
}

/** Like {@link selectTabs}, but throws if the name matches more than one tab. A page goes before its frames. */
export async function selectTab(hub: AnyHub, wanted: string): Promise<Session> {
  const sessions = preferPages((await selectTabs(hub, wanted)).sessions);
  if (sessions.length > 1) throw ambiguousName(wanted, sessions);
  return sessions[0] as Session;
}

function ambiguousName(wanted: string, sessions: Session[]): TabwireError {
  const ids = shortList(sessions.map(({ id }) => id));
  const problem = `"${printableLine(wanted)}" is ambiguous: it matches ${sessions.length} tabs.`;
  return new TabwireError('NOT_FOUND', `${problem} Use one of their ids: ${ids}.`);
}

function shortList(names: string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
}
