// Waits in a way that also works in a hidden tab, which has no animation frames and whose timers are slow.

import type { ReportObstacle } from '../../../shared/locators.js';
import { nextTask, sleep } from '../timing.js';

/** Some changes, such as those of styles and of shadow trees, are seen only by looking again. */
const POLL_INTERVAL = 50;

/** What keeps a wait from ending, in words that a `TIMEOUT` error can quote. */
export class Obstacle {
  readonly description: string;

  constructor(description: string) {
    this.description = description;
  }
}

export const NO_MATCH = new Obstacle('no element matches');

/** Calls `check` until it returns something other than an obstacle, and reports each new obstacle. */
export async function waitUntil<T>(
  check: () => T | Obstacle | Promise<T | Obstacle>,
  report: ReportObstacle,
  signal: AbortSignal | undefined,
): Promise<T> {
  let reported: string | undefined;
  while (!signal?.aborted) {
    const start = performance.now();
    const result = await check();
    if (!(result instanceof Obstacle)) return result;

    if (result.description !== reported) report((reported = result.description)).catch(() => undefined);
    // On a large page that keeps changing, the checks must leave most of the time to the page.
    const cost = performance.now() - start;
    await Promise.all([nextChange(cost), cost > 4 && !document.hidden && sleep(2 * cost)]);
    // In a hidden tab, Chromium slows a chain of timers, each set by the one before, to one a minute. Waiting for a
    // message between two timers breaks the chain.
    await nextTask();
  }
  throw new Error('The caller has stopped waiting.');
}

function nextChange(cost: number): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      observer.disconnect();
      clearTimeout(timer);
      resolve();
    };
    const observer = new MutationObserver(finish);
    const timer = setTimeout(finish, POLL_INTERVAL + cost);
    observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
  });
}
