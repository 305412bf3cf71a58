// Finds tabs by the names that people type, and describes tabs for people to read.

import { TabwireError } from '../../shared/errors.js';
import type { Hub, RemoteHub } from '../hub/types.js';
import { printableLine } from '../util/printable.js';
import type { Session, SessionFilter } from '../types/sessions.js';

/** A hub in this process, or a hub in another process that this one is attached to. */
export type AnyHub = Hub | RemoteHub;

/** The tabs that a name refers to. `filter` still matches them after a reload; `sessions` are their current pages. */
export interface Selection {
  filter: SessionFilter;
  sessions: Session[];
}

const MAX_LABEL_LENGTH = 24;
const MIN_URL_LENGTH = 30;

/** The order matters: most user agents also name the browsers further down the list. */
const BROWSERS: [string, RegExp][] = [
  ['Edge', /Edg\w*\/(\d+)/],
  ['Opera', /OPR\/(\d+)/],
  ['Samsung', /SamsungBrowser\/(\d+)/],
  ['Firefox', /(?:Firefox|FxiOS)\/(\d+)/],
  ['Chrome', /(?:Chrome|CriOS)\/(\d+)/],
  ['Safari', /Version\/(\d+).*Safari/],
];
const SYSTEMS = ['iPhone', 'iPad', 'Android', 'Windows', 'Mac', 'CrOS', 'Linux'];

/** Returns a tab's display name: its id, or its label and the start of its id, since labels need not be unique. */
export function tabName({ id, info }: Session): string {
  return info.label ? `${clip(info.label, MAX_LABEL_LENGTH)}#${id.slice(0, 4)}` : id;
}

/** Summarizes a user agent string, as in `Safari 17 iPhone`. */
export function browserName(userAgent: string): string {
  const start = userAgent.slice(0, 500);
  const [product, pattern] = BROWSERS.find(([, candidate]) => candidate.test(start)) ?? ['unknown'];
  const version = pattern?.exec(start)?.[1]?.slice(0, 4);
  return [product, version, SYSTEMS.find((system) => start.includes(system))].filter(Boolean).join(' ');
}

/** Escapes text from a tab, and truncates it to one line of at most `length` characters. */
export function clip(text: string, length: number): string {
  const line = printableLine(text.slice(0, length + 1));
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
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

/** Like {@link selectTabs}, but throws if the name matches more than one tab. */
export async function selectTab(hub: AnyHub, wanted: string): Promise<Session> {
  const { sessions } = await selectTabs(hub, wanted);
  if (sessions.length > 1) throw ambiguousName(wanted, sessions);
  return sessions[0] as Session;
}

/** The newest session of each tab. While a tab moves between the nodes of a cluster, it may have two. */
export function onePerTab(sessions: Session[]): Session[] {
  return [...new Map(sessions.map((session) => [session.tabId, session])).values()];
}

/** Formats the table that `.sessions` and `tabwire ls` print. URLs are truncated to fit `columns`. */
export function sessionTable(sessions: Session[], debug: Session | undefined, columns: number): string {
  if (!sessions.length) return 'No tab is connected.';

  const cells = sessions.map(({ id, info, connected }) => [
    id,
    clip(info.label ?? '', MAX_LABEL_LENGTH) || '-',
    browserName(info.userAgent),
    info.url,
    connected ? 'connected' : 'away',
    id === debug?.id ? '*' : '',
  ]);
  const rows = [['ID', 'LABEL', 'BROWSER', 'URL', 'STATE', 'DEBUG'], ...cells];
  const widthOf = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);

  const urlWidth = [0, 1, 2, 4, 5].reduce((left, column) => left - widthOf(column) - 2, columns);
  for (const row of cells) row[3] = clip(row[3] ?? '', Math.max(urlWidth, MIN_URL_LENGTH));

  const widths = [0, 1, 2, 3, 4, 5].map(widthOf);
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

function ambiguousName(wanted: string, sessions: Session[]): TabwireError {
  const ids = shortList(sessions.map(({ id }) => id));
  const problem = `"${printableLine(wanted)}" is ambiguous: it matches ${sessions.length} tabs.`;
  return new TabwireError('NOT_FOUND', `${problem} Use one of their ids: ${ids}.`);
}

function shortList(names: string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
}
