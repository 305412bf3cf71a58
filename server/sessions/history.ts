// The bounds on one tab's records, and how the parts that several nodes hold become one list.

import { FairBuffer } from '../../shared/fair-buffer.js';
import { hasFailed } from '../../shared/requests.js';
import type { TabRecord } from '../types/records.js';

/** Some of a tab's records, oldest first, and how many of its records have been dropped. */
export interface History {
  records: TabRecord[];
  dropped: number;
}

const MAX_RECORDS = 1000;
const MAX_BYTES = 8 << 20;
/** An estimate of the memory that a record takes beyond its text. */
const RECORD_OVERHEAD = 300;

/** Whether a request got an error status or no answer. One that the page aborted does not count. */
export function isFailedRequest(record: TabRecord): boolean {
  return record.type === 'request' && hasFailed(record.status, record.failure);
}

/** The newest records of one tab. Its `size` is in bytes. */
export class RecordBuffer extends FairBuffer<TabRecord> {
  constructor() {
    super(MAX_RECORDS, MAX_BYTES);
  }

  addRecord(record: TabRecord): void {
    // As kinds of their own, these are safe from a flood of ordinary logs or requests.
    const isProblem = record.type === 'console' ? record.level === 'error' : isFailedRequest(record);
    const texts = Object.values(record).filter((value): value is string => typeof value === 'string');
    // A character takes up to two bytes.
    const size = texts.reduce((sum, text) => sum + 2 * text.length, RECORD_OVERHEAD);
    this.add(isProblem ? `${record.type} problem` : record.type, record, size);
  }
}

/** Joins the parts of a tab's history. Each page's records come from one node, and keep their order. */
export function mergeHistories(parts: History[]): History | undefined {
  if (parts.length <= 1) return parts[0];

  const records = parts.flatMap((part) => part.records);
  // The last time of each page, unlike its first, cannot be from before the page that preceded it.
  const lastTimes = new Map(records.map(({ sessionId, time }) => [sessionId, time]));
  const pageTime = ({ sessionId }: TabRecord): number => lastTimes.get(sessionId) ?? 0;
  const buffer = new RecordBuffer();
  for (const record of records.sort((a, b) => pageTime(a) - pageTime(b))) buffer.addRecord(record);
  return {
    records: buffer.toArray(),
    dropped: parts.reduce((sum, part) => sum + part.dropped, buffer.dropped),
  };
}
