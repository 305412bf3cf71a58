import type { RecordLine } from '../../shared/dashboard.js';
import { describeRecord, isProblem } from '../tools/records.js';
import type { AnyHub } from '../tools/tabs.js';
import type { TabRecord } from '../types/records.js';
import type { Tab } from '../types/tabs.js';
import { removeOnAbort } from './hub-source.js';

const MAX_LINE_LENGTH = 4000;

/** Hears a tab's records. */
export interface RecordListener {
  /** Called once, first. `problem` says why the hub could not give the earlier records. */
  history(records: TabRecord[], problem?: string): void;
  record(record: TabRecord): void;
}

/** Gives a tab's earlier records and then each new one, with no gap and none twice. Resolves after the earlier ones. */
export async function followRecords(
  hub: AnyHub,
  tab: Tab,
  listener: RecordListener,
  signal: AbortSignal,
): Promise<void> {
  let meanwhile: TabRecord[] | undefined = [];
  const stop = hub.on('record', ({ tabId }, record) => {
    if (tabId !== tab.id) return;
    if (meanwhile) meanwhile.push(record);
    else listener.record(record);
  });
  removeOnAbort(signal, stop);

  let problem: string | undefined;
  const earlier = await tab.records().catch((error: unknown): TabRecord[] => {
    problem = (error as Error).message;
    return [];
  });
  const known = new Set(earlier.map((record) => JSON.stringify(record)));
  const later = meanwhile.filter((record) => !known.has(JSON.stringify(record)));
  meanwhile = undefined;
  if (!signal.aborted) listener.history([...earlier, ...later], problem);
}

/** Describes a record for the dashboard's list. */
export function toLine(record: TabRecord): RecordLine {
  const [severity, text] = describe(record);
  const shown = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text;
  return { time: record.time, type: record.type, severity, text: shown };
}

/** Describes a record in words, with how serious it is. */
export function describe(record: TabRecord): [RecordLine['severity'], string] {
  if (record.type !== 'console') return [isProblem(record) ? 'error' : 'info', describeRecord(record)];
  return [record.level === 'error' ? 'error' : record.level === 'warn' ? 'warning' : 'info', record.text];
}
