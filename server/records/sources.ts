import type { Directory, RecordSource } from '../sessions/directory.js';
import type { History, TabRecord } from '../types/records.js';
import { RecordBuffer } from './buffer.js';

/** The records of every process that may have some, as one source. Each page of a tab may have been on another node. */
export function allRecords(directory: Directory): RecordSource {
  const askEach = async <T>(ask: (source: RecordSource) => Promise<T | undefined>): Promise<T[]> => {
    if (directory.joining) await directory.joining;
    const sources = [directory.store, ...[...directory.processes].filter((other) => !other.isAttached)];
    const answers = await Promise.all(sources.filter((source) => source !== undefined).map(ask));
    if (directory.detached) throw directory.detached();
    return answers.filter((answer) => answer !== undefined);
  };
  return {
    readRecords: (tabId, filter) =>
      askEach((source) => source.readRecords(tabId, filter)).then(mergeHistories),
    lastPages: async () => (await askEach((source) => source.lastPages())).flat().filter(directory.includes),
  };
}

/** Joins the parts of a tab's history. Each page's records come from one node, and keep their order. */
function mergeHistories(parts: History[]): History | undefined {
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
