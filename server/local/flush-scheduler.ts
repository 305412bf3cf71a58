import type { Link } from '../../shared/link/link.js';

const dueLinks: Link[] = [];

/** Schedules one flush per tick for every link that has queued messages. */
export function scheduleFlush(link: Link): void {
  if (dueLinks.push(link) === 1) process.nextTick(flushDueLinks);
}

function flushDueLinks(): void {
  for (const link of dueLinks.splice(0)) link.flush();
}
