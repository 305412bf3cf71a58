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

/** An agent that is not running: the address of its page, if that is known, and the line for the log. */
interface AgentFailure {
  page: string | undefined;
  message: string;
}

/** The failure that this request reports, if it is an agent's report. See client/failure.ts. */
export function reportedFailure({ url, headers }: FastifyRequest): AgentFailure | undefined {
  const report = new URLSearchParams(/\?(.*)/.exec(url)?.[1]).get(FAILURE_PARAMETER);
  if (report === null) return undefined;
  const [page = '', ...problem] = report.split(' ');
  return {
    page,
    message: `In ${oneLine(page)}, ${oneLine(problem.join(' '))} (${oneLine(headers['user-agent'])})`,
  };
}

/** The failure to expect, if this request comes from a browser that may be unable even to parse the agent. */
export function outdatedBrowser({ headers }: FastifyRequest): AgentFailure | undefined {
  // No such browser sends this header. A recent one that emulates an old phone does.
  if (headers['sec-fetch-dest']) return undefined;

  const userAgent = oneLine(headers['user-agent']);
  const [pattern, floor = 0] = VERSIONS.find(([candidate]) => candidate.test(userAgent)) ?? [];
  if (!pattern || Number(pattern.exec(userAgent)?.[1]) >= floor) return undefined;
  const page = headers.referer?.split('?')[0];
  const problem = `the agent may not start: it needs at least ${describeFloor(AGENT_FLOOR)}`;
  return { page, message: `In ${oneLine(page ?? 'a page')}, ${problem} (${userAgent})` };
}

function oneLine(text = ''): string {
  return printableLine(text.slice(0, MAX_LENGTH));
}
