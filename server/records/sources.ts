import type { Directory, RecordSource } from '../sessions/directory.js';
import { clusterUnavailable } from '../sessions/session.js';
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
    async readRecords(tabId, filter) {
      const parts = await askEach((source) => source.readRecords(tabId, filter));
      if (mayLackPart(directory, tabId)) throw clusterUnavailable("this tab's records cannot be read");
      return mergeHistories(parts);
    },
    lastPages: async () => (await askEach((source) => source.lastPages())).flat().filter(directory.includes),
  };
}

/** Whether a node that is cut off has had this tab, or may have it now. */
function mayLackPart(directory: Directory, tabId: string): boolean {
  const isHere = directory.newestOfTab(tabId)?.isRemote === false;
  return [...directory.cutOffNodes].some((tabIds) => !isHere || tabIds.has(tabId));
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
    isKnown: parts.some((part) => part.isKnown),
  };
}
