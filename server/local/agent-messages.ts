// What an agent says outside any call is checked here, and nowhere else.

import { expectValid } from '../../shared/errors.js';
import { CONSOLE_LEVELS, type AgentMessage, type Hello, type SessionInfo } from '../../shared/protocol.js';
import { isObject } from '../util/checks.js';
import { spellingsOf } from '../util/log.js';

const MAX_INFO_TEXT = 4096;
const MAX_OUTPUT_TEXT = 10_000;

/**
 * A copy of the start of a text, since a plain slice would keep all of it in memory. A page's scripts can put
 * anything in an error's name or the user agent, so what is no text counts as empty and does not end the session.
 */
function text(value: unknown, maxLength: number): string {
  if (typeof value !== 'string') return '';
  return value.length > maxLength ? Buffer.from(value.slice(0, maxLength)).toString() : value;
}

function checkInfo(info: unknown): SessionInfo {
  expectValid(isObject(info), 'info');
  const field = (name: string): string => text(info[name], MAX_INFO_TEXT);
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
  const isToken = (value: string): boolean => new URLSearchParams(`token=${value}`).get('token') === token;
  return url
    .replace(/([?&#])token=([^&#]*)(&?)/, (whole, before: string, value: string, after: string) => {
      if (!isToken(value)) return whole;
      return after ? before : '';
    })
    .replace(/(token(?:=|%3D))([^&#]*)/gi, (whole, name: string, value: string) =>
      // It may stand there twice, or inside another address, as after a redirect to a login page.
      spellingsOf(token).some((spelling) => value.startsWith(spelling)) ? `${name}***` : whole,
    );
}

/** Checks a hello whose `version` is the hub's own. */
export function checkHello(hello: Record<string, unknown>): Hello {
  const { tab, resume } = hello;
  expectValid(typeof tab === 'string' && tab.length >= 8 && tab.length <= 200, 'hello');
  const checked: Hello = {
    version: String(hello.version),
    tab,
    info: checkInfo(hello.info),
    strict: hello.strict === true,
  };
  if (resume === undefined) return checked;

  expectValid(
    Array.isArray(resume) && typeof resume[0] === 'string' && Number.isSafeInteger(resume[1]),
    'hello',
  );
  return { ...checked, resume: [resume[0], resume[1] as number] };
}

export function checkAgentMessage(notice: unknown): AgentMessage {
  expectValid(Array.isArray(notice), 'notice');
  const [kind, first, second, third] = notice as unknown[];
  const output = (value: unknown): string => text(value, MAX_OUTPUT_TEXT);
  switch (kind) {
    case 'info':
      return [kind, checkInfo(first)];
    case 'waiting':
      return [kind, first === true];
    case 'loaded':
      return [kind, output(first)];
    case 'console': {
      const level = CONSOLE_LEVELS.find((known) => known === first);
      expectValid(level, 'notice');
      return [kind, level, output(second)];
    }
    default:
      expectValid(kind === 'pageerror', 'notice');
      return [kind, output(first), output(second), output(third)];
  }
}
