// What a request for the agent's script can tell about an agent that is not running.

import type { FastifyRequest } from 'fastify';
import { AGENT_FLOOR, describeFloor } from '../../shared/browsers.js';
import { FAILURE_PARAMETER } from '../../shared/protocol.js';
import { printableLine } from '../util/printable.js';

const MAX_LENGTH = 1000;

/** How to read a browser's version, and the first one that is supported. The first pattern that matches counts. */
const VERSIONS: [RegExp, number][] = [
  [/(?:Trident|Edge)\/(\d+)/, Infinity],
  [/Chrome\/(\d+)/, AGENT_FLOOR.chrome],
  [/Firefox\/(\d+)/, AGENT_FLOOR.firefox],
  [/(?:iPhone|CPU) OS (\d+)/, AGENT_FLOOR.safari],
  [/Version\/(\d+)\S* Safari/, AGENT_FLOOR.safari],
];

/** If this request is an agent's report of its own failure, the line for the log. See client/failure.ts. */
export function reportedFailure({ url, headers }: FastifyRequest): string | undefined {
  const report = new URLSearchParams(/\?(.*)/.exec(url)?.[1]).get(FAILURE_PARAMETER);
  if (report === null) return undefined;
  const [page = '', ...problem] = report.split(' ');
  return `In ${oneLine(page)}, ${oneLine(problem.join(' '))} (${oneLine(headers['user-agent'])})`;
}

/** If this request comes from a browser that may be unable even to parse the agent, the line for the log. */
export function outdatedBrowser({ headers }: FastifyRequest): string | undefined {
  // No such browser sends this header. A recent one that emulates an old phone does.
  if (headers['sec-fetch-dest']) return undefined;

  const userAgent = oneLine(headers['user-agent']);
  const [pattern, floor = 0] = VERSIONS.find(([candidate]) => candidate.test(userAgent)) ?? [];
  if (!pattern || Number(pattern.exec(userAgent)?.[1]) >= floor) return undefined;
  const page = oneLine(headers.referer?.split('?')[0] ?? 'a page');
  return `In ${page}, the agent may not start: it needs at least ${describeFloor(AGENT_FLOOR)} (${userAgent})`;
}

function oneLine(text = ''): string {
  return printableLine(text.slice(0, MAX_LENGTH));
}
