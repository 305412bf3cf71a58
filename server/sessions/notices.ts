// What an agent says outside any call is checked here, and nowhere else.

import { expect } from '../../shared/errors.js';
import { CONSOLE_LEVELS, type AgentNotice, type Hello, type SessionInfo } from '../../shared/protocol.js';
import { isObject } from '../checks.js';

const MAX_INFO_TEXT = 4096;
const MAX_OUTPUT_TEXT = 10_000;

/** A copy of the start of a text. A plain slice would keep all of it in memory. */
function text(value: unknown, what: string, maxLength: number): string {
  expect(typeof value === 'string', what);
  return value.length > maxLength ? Buffer.from(value.slice(0, maxLength)).toString() : value;
}

function checkInfo(info: unknown): SessionInfo {
  expect(isObject(info), 'info');
  const field = (name: string): string => text(info[name], 'info', MAX_INFO_TEXT);
  return {
    url: field('url'),
    title: field('title'),
    userAgent: field('userAgent'),
    label: info.label === undefined ? undefined : field('label'),
    visible: info.visible === true,
    firstForPage: info.firstForPage === true,
  };
}

/** An address without the hub's token, which is then safe to list and to log. */
export function withoutToken(url: string, token: string | undefined): string {
  if (!token) return url;
  return url.replace(/([?&])token=([^&#]*)(&?)/, (whole, before: string, value: string, after: string) => {
    if (new URLSearchParams(`token=${value}`).get('token') !== token) return whole;
    return after ? before : '';
  });
}

/** Checks a hello whose `version` is the hub's own. */
export function checkHello(hello: Record<string, unknown>): Hello {
  const { tab, resume } = hello;
  expect(typeof tab === 'string' && tab.length >= 8 && tab.length <= 200, 'hello');
  const checked: Hello = {
    version: String(hello.version),
    tab,
    info: checkInfo(hello.info),
    strict: hello.strict === true,
  };
  if (resume === undefined) return checked;

  expect(Array.isArray(resume) && typeof resume[0] === 'string' && Number.isSafeInteger(resume[1]), 'hello');
  return { ...checked, resume: [resume[0], resume[1] as number] };
}

export function checkNotice(notice: unknown): AgentNotice {
  expect(Array.isArray(notice), 'notice');
  const [kind, first, second, third] = notice as unknown[];
  const output = (value: unknown): string => text(value, 'notice', MAX_OUTPUT_TEXT);
  switch (kind) {
    case 'info':
      return [kind, checkInfo(first)];
    case 'waiting':
      return [kind, first === true];
    case 'loaded':
      return [kind, output(first)];
    case 'console': {
      const level = CONSOLE_LEVELS.find((known) => known === first);
      expect(level, 'notice');
      return [kind, level, output(second)];
    }
    default:
      expect(kind === 'pageerror', 'notice');
      return [kind, output(first), output(second), output(third)];
  }
}
