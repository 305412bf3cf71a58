import { TabwireError } from '../../shared/errors.js';
import type { Directory } from '../sessions/directory.js';
import { clusterUnavailable, type PageSummary } from '../sessions/session.js';
import { mapShippedFrames } from '../sessions/topics.js';
import type { RecordFilter, RecordList, TabRecord } from '../types/records.js';
import { checkOptions, type Rule } from '../util/checks.js';
import { allRecords } from './sources.js';

/** Every type of record. */
export const RECORD_TYPES: readonly TabRecord['type'][] = ['console', 'error', 'request', 'navigation'];

const RULES: Record<keyof RecordFilter, Rule> = {
  type: [`one of ${RECORD_TYPES.join(', ')}`, (value) => RECORD_TYPES.some((type) => type === value)],
  since: [
    'a Date, or a number such as Date.now()',
    (value) => Number.isFinite(value instanceof Date ? value.getTime() : value),
  ],
};

/** What is known of a tab besides its records. */
interface TabStatus {
  readonly latest: PageSummary;
  /** Whether the node that held that page has gone. */
  readonly hasLostNode: boolean;
}

/** Implements `tab.records()`. */
export async function readRecords(
  directory: Directory,
  tab: TabStatus,
  filter: RecordFilter = {},
): Promise<RecordList> {
  checkOptions(filter, RULES, 'records()');
  const { latest } = tab;
  const since = Number(filter.since ?? 0);
  const history = await allRecords(directory).readRecords(latest.tabId, { type: filter.type, since });
  if (!history?.isKnown && tab.hasLostNode) throw clusterUnavailable("this tab's records cannot be read");
  if (!history || (!history.isKnown && latest.connected)) {
    const keeper = history ? 'The node that holds this tab' : 'The hub';
    const fix = 'Make it with createHub({ record: true }), or start tabwire without --no-record.';
    throw new TabwireError('NOT_RECORDING', `${keeper} keeps no records. ${fix}`);
  }
  for (const record of history.records) {
    const session = directory.get(record.sessionId);
    if (session && record.type === 'error') record.stack = mapShippedFrames(record.stack, session);
    if (session && record.type === 'console') record.text = mapShippedFrames(record.text, session);
  }
  // It is not enumerable, so that the list equals a plain array.
  return Object.defineProperty(history.records, 'dropped', { value: history.dropped }) as RecordList;
}
