// The command `tabwire logs`.

import { once } from 'node:events';
import type { RemoteHub } from '../hub/types.js';
import { matches } from '../sessions/filter.js';
import { styleOf } from '../tools/format.js';
import { toJson } from '../tools/json.js';
import { formatDropped, formatRecord } from '../tools/records.js';
import { onePerTab, tabName, type Selection } from '../tools/tabs.js';
import type { RecordList, TabRecord } from '../types/records.js';
import type { Session } from '../types/sessions.js';
import type { Flags } from './arguments.js';
import { CliError, EXIT, failWith } from './exit.js';

type Select = () => Promise<Selection>;

/** Prints the records of the selected tabs, and with `--follow` also those that come later. */
export function logs(hub: RemoteHub, select: Select, flags: Flags): Promise<number> {
  return flags.follow ? follow(hub, select, flags) : printKept(select, flags);
}

async function printKept(select: Select, flags: Flags): Promise<number> {
  const tabs = await readRecords((await select()).sessions);
  if (!tabs.length) throw new CliError(EXIT.noTab, 'No tab is connected.');

  if (flags.json) {
    const outcomes = tabs.map(([{ id, info }, value]) => {
      return { id, label: info.label, status: 'fulfilled', value, dropped: value.dropped };
    });
    console.log(toJson(outcomes));
    return EXIT.ok;
  }

  const style = styleOf(process.stdout);
  for (const [session, records] of tabs) {
    const name = tabs.length > 1 ? tabName(session) : undefined;
    reportDropped(records, name);
    for (const record of records) console.log(formatRecord(record, style, name));
  }
  return EXIT.ok;
}

async function follow(hub: RemoteHub, select: Select, flags: Flags): Promise<number> {
  const style = styleOf(process.stdout);
  const print = (session: Session, record: TabRecord): void => {
    const { label } = session.info;
    console.log(flags.json ? toJson({ label, ...record }) : formatRecord(record, style, tabName(session)));
  };
  // This happens when the reader closes the pipe, as `head` does.
  const outputClosed = once(process.stdout, 'error');

  // Listening starts before reading, so that no record falls between the two. Some may then come both ways.
  const heard: [Session, TabRecord][] = [];
  let onRecord = (session: Session, record: TabRecord): unknown => heard.push([session, record]);
  hub.on('record', (session, record) => onRecord(session, record));

  const { filter, sessions } = await select();
  const printed = new Map<string, number>();
  for (const [session, records] of await readRecords(hub.recording ? sessions : [])) {
    reportDropped(records, tabName(session));
    for (const record of records) {
      print(session, record);
      printed.set(keyOf(record), (printed.get(keyOf(record)) ?? 0) + 1);
    }
  }

  onRecord = (session, record) => matches(session, filter) && print(session, record);
  for (const [session, record] of heard.splice(0)) {
    const count = printed.get(keyOf(record));
    if (count) printed.set(keyOf(record), count - 1);
    else onRecord(session, record);
  }
  await outputClosed;
  return EXIT.ok;
}

function readRecords(sessions: Session[]): Promise<[Session, RecordList][]> {
  const read = async (session: Session): Promise<[Session, RecordList]> => [
    session,
    await session.tab.records(),
  ];
  return Promise.all(onePerTab(sessions).map(read)).catch(failWith(EXIT.refused));
}

function reportDropped({ dropped }: RecordList, name: string | undefined): void {
  if (dropped) console.error(formatDropped(dropped, styleOf(process.stderr), name));
}

/** The text is left out, because each process maps the frames of its own browser functions in it. */
function keyOf({ sessionId, time, type }: TabRecord): string {
  return `${sessionId} ${time} ${type}`;
}
