import { FLAG, TEXT, checkOptions, invalidOption, type Rule } from '../util/checks.js';
import type { Session, SessionFilter } from '../types/sessions.js';

/** What a filter looks at. */
export type Filterable = Pick<Session, 'id' | 'tabId' | 'info' | 'groups' | 'connected'>;

const RULES: Record<keyof SessionFilter, Rule> = {
  id: TEXT,
  tabId: TEXT,
  label: TEXT,
  group: TEXT,
  url: ['a string or a RegExp', (value) => typeof value === 'string' || value instanceof RegExp],
  connected: FLAG,
};

/** A checked copy of a filter. It refuses `undefined` values, since a missing id would otherwise match every tab. */
export function checkFilter(filter: SessionFilter): SessionFilter {
  checkOptions(filter, RULES, 'a filter');
  for (const [key, value] of Object.entries(filter)) {
    if (value === undefined)
      throw invalidOption(`The filter's "${key}" is undefined. Give it a value, or leave the key out.`);
  }
  return { ...filter };
}

export function matches(
  session: Filterable,
  { id, tabId, label, group, url, connected }: SessionFilter,
): boolean {
  return (
    (id === undefined || session.id === id) &&
    (tabId === undefined || session.tabId === tabId) &&
    (label === undefined || session.info.label === label) &&
    (group === undefined || session.groups.includes(group)) &&
    (connected === undefined || session.connected === connected) &&
    // Unlike `test`, `search` keeps no state in the pattern.
    (url === undefined ||
      (typeof url === 'string' ? session.info.url.includes(url) : session.info.url.search(url) >= 0))
  );
}

/** Those of the sessions, which are keyed by id, that match every filter. */
export function selectFrom<S extends Filterable>(
  sessions: ReadonlyMap<string, S>,
  filters: readonly SessionFilter[],
): S[] {
  const id = filters.find((filter) => filter.id !== undefined)?.id;
  const candidates = id === undefined ? [...sessions.values()] : [sessions.get(id)];
  return candidates.filter(
    (session): session is S => session !== undefined && filters.every((filter) => matches(session, filter)),
  );
}

/** The filters, narrowed to connected sessions unless one of them says otherwise. */
export function connectedByDefault(filters: readonly SessionFilter[]): SessionFilter[] {
  return filters.some((filter) => 'connected' in filter) ? [...filters] : [...filters, { connected: true }];
}
