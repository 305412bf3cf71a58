// A topic is a kind of report that pages send while some process subscribes to it. To add one, report it from a page
// module, list it here, and add its event to `HubEvents`. The protocol, the registry and the relay pass on any topic.

import { ERROR_CLASSES, defineValue } from '../../shared/codec/tags.js';
import { expectValid } from '../../shared/errors.js';
import { CONSOLE_LEVELS } from '../../shared/protocol.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/output.js';
import { cappedText } from '../util/printable.js';
import type { BaseSession } from './session.js';

interface Topic {
  /** The page module that reports it. */
  module: PageModule;
  /** Checks and caps the fields that a tab sent. It runs in the process that holds the socket. */
  check(fields: unknown[]): unknown[];
  /** Turns the checked fields into what listeners get. It runs in the process that listens. */
  toEvent(fields: unknown[], session: BaseSession): unknown;
}

const MAX_TEXT = 10_000;
const output = new PageModule(SOURCE);

export const TOPICS = {
  console: {
    module: output,
    check([level, text]) {
      expectValid(
        CONSOLE_LEVELS.some((known) => known === level),
        'report',
      );
      return [level, cappedText(text, MAX_TEXT)];
    },
    toEvent: ([level, text]) => ({ level, text }),
  },
  pageerror: {
    module: output,
    check: ([name, message, stack]) => [name, message, stack].map((text) => cappedText(text, MAX_TEXT)),
    toEvent: (fields, session) => pageError(session, fields as string[]),
  },
} satisfies Record<string, Topic>;

export type TopicName = keyof typeof TOPICS;
export const TOPIC_NAMES = Object.keys(TOPICS) as TopicName[];

/** A report whose fields have passed its topic's check. */
export type CheckedReport = [topic: TopicName, ...fields: unknown[]];

export function isTopic(name: unknown): name is TopicName {
  return TOPIC_NAMES.includes(name as TopicName);
}

/** Rebuilds an uncaught error of the page, with its stack mapped to this process's source files. */
function pageError(session: BaseSession, [name = '', message = '', stack = '']: string[]): Error {
  const error = new Error(message);
  const known =
    name !== 'DOMException' && Object.hasOwn(ERROR_CLASSES, name) ? ERROR_CLASSES[name] : undefined;
  if (known) Object.setPrototypeOf(error, known.prototype);
  else defineValue(error, 'name', name, false);
  error.stack = session.endpoint.mapStack(`${name}: ${message}`, stack);
  return error;
}
