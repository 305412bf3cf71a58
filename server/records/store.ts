import { LRUCache } from 'lru-cache';
import type { Directory, DirectoryListener, RecordSource } from '../sessions/directory.js';
import type { BaseSession, PageSummary } from '../sessions/session.js';
import { TOPICS, TOPIC_NAMES, toRecord, type NumberedReport } from '../sessions/topics.js';
import type { History, RecordFilter } from '../types/records.js';
import { RecordBuffer } from './buffer.js';

const MAX_TOTAL_BYTES = 64 << 20;
/** When the store is full it shrinks to this, so that it need not do so for every record. */
const BYTES_AFTER_SHRINKING = 0.8 * MAX_TOTAL_BYTES;
/** How long the records of a tab that has gone are kept, and for how many such tabs. */
const KEEP_TIME = 10 * 60_000;
const MAX_GONE_TABS = 10_000;
/** The limit on the characters that describe those tabs, since a page chooses its own title and address. */
const MAX_GONE_TEXT = 8 << 20;

/** The sessions whose socket this process holds, as server/local/ implements them. */
interface OwnSessions {
  readonly directory: Directory;
  withTabId(tabId: string): { reports: { flush(): Promise<void> } } | undefined;
}

/** Keeps the records of this process's own sessions, by tab, for a hub with `record: true`. */
export class RecordStore implements DirectoryListener, RecordSource {
  readonly seesRemote = false;
  readonly topics = TOPIC_NAMES;

  readonly #registry: OwnSessions;
  readonly #buffers = new Map<string, RecordBuffer>();
  /** The last page of each tab that has records and no session here. */
  readonly #gone = new LRUCache<string, PageSummary>({
    max: MAX_GONE_TABS,
    maxSize: MAX_GONE_TEXT,
    sizeCalculation: ({ info }) => JSON.stringify(info).length,
    ttl: KEEP_TIME,
    ttlAutopurge: true,
    dispose: (_, tabId) => this.#forget(tabId),
  });
  #bytes = 0;

  constructor(registry: OwnSessions) {
    this.#registry = registry;
    registry.directory.addListener(this);
    registry.directory.topicsChanged();
  }

  added({ tabId }: BaseSession): void {
    this.#gone.delete(tabId);
  }

  ended({ id, tabId, info, groups, endedAt }: BaseSession): void {
    if (!this.#buffers.has(tabId) || this.#registry.withTabId(tabId) || this.#gone.has(tabId)) return;
    this.#gone.set(tabId, { id, tabId, info, groups, connected: false, endedAt });
  }

  report(session: BaseSession, report: NumberedReport): void {
    const buffer = this.#buffers.get(session.tabId) ?? new RecordBuffer();
    this.#buffers.set(session.tabId, buffer);

    const { size } = buffer;
    if (report.topic === 'dropped') buffer.dropped += report.fields[0] as number;
    buffer.addRecord(toRecord(report, session), TOPICS[report.topic].subjectOf?.(report.fields));
    this.#bytes += buffer.size - size;
    if (this.#bytes > MAX_TOTAL_BYTES) this.#shrink();
  }

  async readRecords(tabId: string, { type, since = 0 }: RecordFilter): Promise<History> {
    const session = this.#registry.withTabId(tabId);
    await session?.reports.flush();
    const buffer = this.#buffers.get(tabId);
    const records = (buffer?.toArray() ?? [])
      .filter((record) => record.type === (type ?? record.type) && record.time >= Number(since))
      // These are copies, because the caller may change them.
      .map((record) => ({ ...record }));
    return { records, dropped: buffer?.dropped ?? 0, isKnown: Boolean(buffer ?? session) };
  }

  lastPages(): Promise<PageSummary[]> {
    return Promise.resolve([...this.#gone.values()]);
  }

  #forget(tabId: string): void {
    if (this.#registry.withTabId(tabId)) return;
    this.#bytes -= this.#buffers.get(tabId)?.size ?? 0;
    this.#buffers.delete(tabId);
  }

  /** Gives each tab an equal share, and what a quiet tab does not use goes to the others. So only noisy tabs lose records. */
  #shrink(): void {
    const buffers = [...this.#buffers.values()].sort((a, b) => a.size - b.size);
    this.#bytes = 0;
    for (const [index, buffer] of buffers.entries()) {
      buffer.shrinkTo((BYTES_AFTER_SHRINKING - this.#bytes) / (buffers.length - index));
      this.#bytes += buffer.size;
    }
  }
}
