// How a command selects records.

import { describeRecord } from '../records/describe.js';
import { RECORD_TYPES } from '../records/read.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import type { Options, Values } from './command.js';

/** The options that select records. */
export const RECORD_QUERY = {
  search: {
    type: 'string',
    isOperand: true,
    isVerbatim: true,
    placeholder: 'text',
    help: 'Only records that contain this text, in any case',
  },
  type: { type: RECORD_TYPES, help: 'Only records of this type' },
  limit: { type: 'integer', min: 1, mcpDefault: 50, placeholder: 'count', help: 'How many of the latest' },
} as const satisfies Options;

/** The values of those options. */
export type RecordQuery = Values<typeof RECORD_QUERY>;

/** The records that the query asks for, oldest first. */
export function selectRecords(records: TabRecord[], query: RecordQuery): TabRecord[] {
  const { search, type, limit = Infinity } = query;
  return records
    .filter((record) => !type || record.type === type)
    .filter((record) => !search || describeRecord(record).toLowerCase().includes(search.toLowerCase()))
    .slice(-limit);
}

/** A warning for a list of a tab's records, if its page may hold newer ones that it cannot send. */
export function awayWarning({ session }: Tab): string | undefined {
  return session?.connected === false
    ? 'The tab has lost its connection, so its newest records may be missing.'
    : undefined;
}
