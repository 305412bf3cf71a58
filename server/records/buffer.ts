import { FairBuffer } from '../../shared/fair-buffer.js';
import type { Subject } from '../sessions/topics.js';
import type { TabRecord } from '../types/records.js';
import { severityOf } from './describe.js';

const MAX_RECORDS = 1000;
const MAX_BYTES = 8 << 20;
/** An estimate of the memory that a record takes beyond its text. */
const RECORD_OVERHEAD = 300;

/** The newest records of one tab. Its `size` is in bytes. */
export class RecordBuffer extends FairBuffer<TabRecord> {
  readonly #keys = new WeakMap<TabRecord, unknown>();
  /** The records that a later one has corrected. They stay until they are the oldest, and are not listed. */
  readonly #outdated = new WeakSet<TabRecord>();

  constructor() {
    super(MAX_RECORDS, MAX_BYTES);
  }

  override toArray(): TabRecord[] {
    return super.toArray().filter((record) => !this.#outdated.has(record));
  }

  addRecord(record: TabRecord, subject?: Subject): void {
    if (subject?.isCorrection)
      for (const earlier of this.toArray())
        if (this.#keys.get(earlier) === subject.key) this.#outdated.add(earlier);
    if (subject) this.#keys.set(record, subject.key);

    const texts = Object.values(record).filter((value): value is string => typeof value === 'string');
    // A character takes up to two bytes.
    const size = texts.reduce((sum, text) => sum + 2 * text.length, RECORD_OVERHEAD);
    // As kinds of their own, errors are safe from a flood of ordinary logs or requests.
    this.add(severityOf(record) === 'error' ? `${record.type} error` : record.type, record, size);
  }
}
