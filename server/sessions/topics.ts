// A topic is a kind of report that pages send while some process subscribes to it. To add one, report it from a page
// module and list it here. The protocol, the registry and the relay pass on any topic.

import { ERROR_CLASSES, defineValue } from '../../shared/codec/tags.js';
import { expectValid } from '../../shared/errors.js';
import { CONSOLE_LEVELS } from '../../shared/protocol.js';
import type { Script } from '../code/linker.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/recorder.js';
import type { TabRecord } from '../types/records.js';
import type { HubEvents } from '../types/sessions.js';
import { wholeNumber } from '../util/checks.js';
import type { BaseSession } from './session.js';

/** Turns a value from a tab into a string of limited length that does not hold the hub's token. */
export interface Cleaner {
  text(value: unknown, maxLength?: number): string;
  url(value: unknown): string;
}

interface Topic {
  /** The page module that reports it. */
  module: PageModule;
  /** Checks and caps the fields that a tab sent. It runs in the process that holds the socket. */
  check(fields: unknown[], clean: Cleaner): unknown[];
  /** The record for the checked fields, without its id, time and session. It runs in the process that needs the record. */
  toRecord(fields: unknown[], session: BaseSession): { type: TabRecord['type'] };
  /** An event of the topic's own, besides `record`, and what its listeners get. */
  event?: { name: keyof HubEvents; toValue: (fields: unknown[], session: BaseSession) => unknown };
}

const REQUEST_KINDS: unknown[] = ['fetch', 'xhr', 'script', 'style', 'image'];
/** A frame of code that the hub has sent, which is named by its hash. */
const SHIPPED_FRAME = /\n {4}at [^\n]{0,500}\/[\da-f]{24}(\?\d*)?:\d+:\d+\)?/g;
const recorder = new PageModule(SOURCE);

const errorTopic: Topic = {
  module: recorder,
  check: ([name, message, stack], clean) => [name, message, stack].map((text) => clean.text(text)),
  toRecord(fields, session) {
    const [name, message] = fields;
    return { type: 'error', name, message, stack: stackOf(fields, session) };
  },
};

/** A page starts them in this order, so its first record is its address. */
const topics = {
  navigation: {
    module: recorder,
    check: ([url], clean) => [clean.url(url)],
    toRecord: ([url]) => ({ type: 'navigation', url }),
  },
  console: {
    module: recorder,
    check([level, text], clean) {
      expectValid(
        CONSOLE_LEVELS.some((known) => known === level),
        'report',
      );
      return [level, clean.text(text)];
    },
    toRecord: (fields, session) => ({ type: 'console', ...consoleMessage(fields, session) }),
    event: { name: 'console', toValue: consoleMessage },
  },
  pageerror: { ...errorTopic, event: { name: 'pageerror', toValue: pageError } },
  violation: errorTopic,
  request: {
    module: recorder,
    check: ([method, url, kind, status, duration, failure], clean) => [
      clean.text(method, 20) || null,
      clean.url(url),
      REQUEST_KINDS.includes(kind) ? kind : 'other',
      status === 0 ? null : (wholeNumber(status) ?? null),
      wholeNumber(duration) ?? null,
      clean.text(failure, 200) || null,
    ],
    toRecord([method, url, kind, status, duration, failure]) {
      const fields = Object.entries({ method, url, kind, status, duration, failure });
      return { type: 'request', ...Object.fromEntries(fields.filter(([, value]) => value !== null)) };
    },
  },
  /** How many reports the page has dropped. The agent sends this one itself. */
  dropped: {
    module: recorder,
    check: ([count]) => [wholeNumber(count) ?? 0],
    toRecord([count]) {
      const text = `tabwire: The page made records faster than it could send them, and dropped ${String(count)}.`;
      return { type: 'console', level: 'warn', text };
    },
  },
} satisfies Record<string, Topic>;

export type TopicName = keyof typeof topics;
export const TOPICS: Record<TopicName, Topic> = topics;
export const TOPIC_NAMES = Object.keys(TOPICS) as TopicName[];

/** A report whose fields have passed its topic's check. `time` is on the clock of the hub that holds the socket. */
export type CheckedReport = [topic: TopicName, time: number, ...fields: unknown[]];

/** A checked report as processes pass it on. `number` counts the reports of its session, and makes its record's id. */
export interface NumberedReport {
  topic: TopicName;
  time: number;
  fields: unknown[];
  number: number;
}

export function isTopic(name: unknown): name is TopicName {
  return TOPIC_NAMES.includes(name as TopicName);
}

/** The modules that a page needs for these topics. */
export function scriptsOf(names: readonly TopicName[]): Script[] {
  return [...new Set(names.map((topic) => TOPICS[topic].module.script))];
}

/** Each of these topics with the hash of its module, as a page is told them. */
export function moduleHashes(names: readonly TopicName[]): Record<string, string> {
  return Object.fromEntries(names.map((topic) => [topic, TOPICS[topic].module.script.hash]));
}

/** A session's id is random, so the record's is unique across pages, nodes and restarts. */
export function toRecord({ topic, time, fields, number }: NumberedReport, session: BaseSession): TabRecord {
  const id = `${session.id}-${number}`;
  return { ...TOPICS[topic].toRecord(fields, session), time, sessionId: session.id, id } as TabRecord;
}

function consoleMessage([level, text]: unknown[], session: BaseSession): object {
  const mapFrame = (frame: string): string => session.endpoint.mapStack('', frame);
  return { level, text: (text as string).replace(SHIPPED_FRAME, mapFrame) };
}

/** An error's stack, with the frames of browser functions mapped to this process's source files. */
function stackOf(fields: unknown[], session: BaseSession): string {
  const [name = '', message = '', stack = ''] = fields as string[];
  return session.endpoint.mapStack(`${name}: ${message}`, stack);
}

/** Rebuilds an uncaught error of the page. */
function pageError(fields: unknown[], session: BaseSession): Error {
  const [name = '', message = ''] = fields as string[];
  const error = new Error(message);
  const known =
    name !== 'DOMException' && Object.hasOwn(ERROR_CLASSES, name) ? ERROR_CLASSES[name] : undefined;
  if (known) Object.setPrototypeOf(error, known.prototype);
  else defineValue(error, 'name', name, false);
  error.stack = stackOf(fields, session);
  return error;
}
