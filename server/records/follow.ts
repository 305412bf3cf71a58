import type { TabRecord } from '../types/records.js';
import type { Tab, TabSet } from '../types/tabs.js';

/** Whose history it is, and what it lacks. */
export interface HistoryDetails {
  tab: Tab;
  /** How many of the tab's records the hub had no room for. */
  dropped: number;
  /** Why the earlier records could not be read, such as `NOT_RECORDING`. New ones come all the same. */
  error?: Error;
}

/** Receives the records that {@link followRecords} finds. */
export interface RecordListener {
  /** Called once for each tab that is there at the start, before any `record` of that tab. */
  history(records: TabRecord[], details: HistoryDetails): void;
  record(record: TabRecord, tab: Tab): void;
}

/**
 * Gives the earlier records of a tab or a set of tabs, and then each new one until the signal aborts, with no gap and
 * no repeat. It resolves when every history has been given. With a `type`, other records are left out.
 */
export async function followRecords(
  source: Tab | TabSet,
  listener: RecordListener,
  { signal, type }: { signal?: AbortSignal; type?: TabRecord['type'] } = {},
): Promise<void> {
  if (signal?.aborted) return;
  const tabs = 'list' in source ? source.list() : [source];
  /** For each tab whose history is being read, the records that have come meanwhile. */
  const held = new Map(tabs.map((tab): [Tab, TabRecord[]] => [tab, []]));

  // Listening starts before reading, so that no record falls between the two.
  const events: Pick<TabSet, 'on'> = source;
  const stop = events.on('record', (record, tab) => {
    if (type && record.type !== type) return;
    if (held.has(tab)) held.get(tab)?.push(record);
    else listener.record(record, tab);
  });
  signal?.addEventListener('abort', stop);

  const giveHistory = async ([tab, meanwhile]: [Tab, TabRecord[]]): Promise<void> => {
    const { records, ...details } = await tab.records({ type }).then(
      (list) => ({ records: list, dropped: list.dropped }),
      (error: unknown) => ({ records: [], dropped: 0, error: error as Error }),
    );
    // Only these can be in both lists, because a record's event arrives before any history that contains it.
    const heard = new Set(meanwhile.map(({ id }) => id));
    const earlier = records.filter(({ id }) => !heard.has(id));
    held.delete(tab);
    if (!signal?.aborted) listener.history([...earlier, ...meanwhile], { tab, ...details });
  };
  await Promise.all([...held].map(giveHistory));
}
