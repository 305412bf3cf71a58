// When what has been posted to tabs leaves: for all of them together, at the end of the tick.

import type { Link, LinkSettings } from '../../shared/link/link.js';
import type { WireLimits } from '../../shared/protocol.js';

let due: Link[] = [];

/** The settings of a hub's links. */
export function linkSettings(limits: WireLimits): LinkSettings {
  return { limits, catchesUp: false, schedule };
}

/** Sends now what need not wait for the end of the tick. */
export function hurryLinks(): void {
  const waiting: Link[] = [];
  for (const link of due.splice(0)) {
    if (link.mayLeaveEarly) link.flush();
    else waiting.push(link);
  }
  if (waiting.length) process.nextTick(flush, waiting);
}

function schedule(link: Link): void {
  if (due.push(link) === 1) process.nextTick(flushDue);
}

function flushDue(): void {
  const links = due;
  due = [];
  flush(links);
}

function flush(links: Link[]): void {
  for (const link of links) link.flush();
}
