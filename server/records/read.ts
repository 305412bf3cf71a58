import { TabwireError } from '../../shared/errors.js';
import type { RecordSource } from '../sessions/directory.js';
import type { RecordFilter, RecordList, TabRecord } from '../types/records.js';
import { checkOptions, type Rule } from '../util/checks.js';

/** Every type of record. */
export const RECORD_TYPES: readonly TabRecord['type'][] = ['console', 'error', 'request', 'navigation'];

const RULES: Record<keyof RecordFilter, Rule> = {
  type: [`one of ${RECORD_TYPES.join(', ')}`, (value) => RECORD_TYPES.some((type) => type === value)],
  since: [
    'a Date, or a number such as Date.now()',
    (value) => Number.isFinite(value instanceof Date ? value.getTime() : value),
  ],
};

/** Implements `tab.records()`. */
export async function readRecords(
  source: RecordSource,
  tabId: string,
  filter: RecordFilter = {},
): Promise<RecordList> {
  checkOptions(filter, RULES, 'records()');
  const history = await source.readRecords(tabId, { type: filter.type, since: Number(filter.since ?? 0) });
  if (!history) {
    const fix = 'Make it with createHub({ record: true }), or start tabwire without --no-record.';
    throw new TabwireError('NOT_RECORDING', `The hub keeps no records. ${fix}`);
  }
  // It is not enumerable, so that the list equals a plain array.
  return Object.defineProperty(history.records, 'dropped', { value: history.dropped }) as RecordList;
}
