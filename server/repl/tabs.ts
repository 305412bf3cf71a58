// How people name tabs, and how tabs are shown to them.

import { TabwireError } from '../../shared/errors.js';
import type { Hub, RemoteHub } from '../hub/types.js';
import { printableLine } from '../util/printable.js';
import type { Session, SessionFilter } from '../types/sessions.js';

/** A hub in this process, or one that it is attached to. */
export type AnyHub = Hub | RemoteHub;

/** The tabs that a name stands for: as a filter that follows them through reloads, and as they are now. */
export interface Selection {
  filter: SessionFilter;
  sessions: Session[];
}

const MAX_LABEL = 24;
const MIN_URL = 30;

/** In the order of testing: most browsers also claim to be those further down. */
const BROWSERS: [string, RegExp][] = [
  ['Edge', /Edg\w*\/(\d+)/],
  ['Opera', /OPR\/(\d+)/],
  ['Samsung', /SamsungBrowser\/(\d+)/],
  ['Firefox', /(?:Firefox|FxiOS)\/(\d+)/],
  ['Chrome', /(?:Chrome|CriOS)\/(\d+)/],
  ['Safari', /Version\/(\d+).*Safari/],
];
const SYSTEMS = ['iPhone', 'iPad', 'Android', 'Windows', 'Mac', 'CrOS', 'Linux'];

/** A tab's id, or its label with the start of its id: tabs choose their own labels, and may share one. */
export function tabName({ id, info }: Session): string {
  return info.label ? `${clip(info.label, MAX_LABEL)}#${id.slice(0, 4)}` : id;
}

/** A browser and its system in a few words, such as `Safari 17 iPhone`. */
export function browserName(userAgent: string): string {
  const start = userAgent.slice(0, 500);
  const [product, pattern] = BROWSERS.find(([, candidate]) => candidate.test(start)) ?? ['unknown'];
  const version = pattern?.exec(start)?.[1]?.slice(0, 4);
  return [product, version, SYSTEMS.find((system) => start.includes(system))].filter(Boolean).join(' ');
}

/** Text from a tab as one harmless line of at most `length` characters. */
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

  // Before labels, so that no tab can take another's place by calling itself after it.
  const exact = all.find(({ id, tabId }) => id === wanted || tabId === wanted);
  if (exact) return one(exact);

  const named = all.filter((session) => tabName(session) === wanted);
  const withLabel = all.filter(({ info }) => info.label === wanted);
  const near = [...named, ...all.filter(({ id }) => id.startsWith(wanted))];
  if (withLabel.length && !named.length) return { filter: { label: wanted }, sessions: withLabel };
  if (near.length > 1) throw ambiguous(wanted, near);
  if (near[0]) return one(near[0]);

  const known = all.length ? `There are: ${listOf(all.map(tabName))}.` : 'No tab is connected.';
  throw new TabwireError('NOT_FOUND', `No tab has the id or label "${printableLine(wanted)}". ${known}`);
}

/** Like {@link selectTabs}, for where it has to be one tab. */
export async function selectTab(hub: AnyHub, wanted: string): Promise<Session> {
  const { sessions } = await selectTabs(hub, wanted);
  if (sessions.length > 1) throw ambiguous(wanted, sessions);
  return sessions[0] as Session;
}

/** The table of `.sessions` and `tabwire ls`. Addresses are cut to fit `columns`. */
export function sessionTable(sessions: Session[], debug: Session | undefined, columns: number): string {
  if (!sessions.length) return 'No tab is connected.';

  const cells = sessions.map(({ id, info, connected }) => [
    id,
    clip(info.label ?? '', MAX_LABEL) || '-',
    browserName(info.userAgent),
    info.url,
    connected ? 'connected' : 'away',
    id === debug?.id ? '*' : '',
  ]);
  const rows = [['ID', 'LABEL', 'BROWSER', 'URL', 'STATE', 'DEBUG'], ...cells];
  const widthOf = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);

  const room = [0, 1, 2, 4, 5].reduce((left, column) => left - widthOf(column) - 2, columns);
  for (const row of cells) row[3] = clip(row[3] ?? '', Math.max(room, MIN_URL));

  const widths = [0, 1, 2, 3, 4, 5].map(widthOf);
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

function ambiguous(wanted: string, sessions: Session[]): TabwireError {
  const ids = listOf(sessions.map(({ id }) => id));
  return new TabwireError(
    'NOT_FOUND',
    `"${printableLine(wanted)}" is ambiguous: it matches ${sessions.length} tabs. Use one of their ids: ${ids}.`,
  );
}

function listOf(names: string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
}
