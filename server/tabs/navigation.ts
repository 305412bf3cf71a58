import { hasCode } from '../../shared/errors.js';
import type { Move } from '../../shared/locators.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/navigation.js';
import type { BaseSession } from '../sessions/session.js';
import type { Deadline } from './deadline.js';
import type { PageTracker } from './page-tracker.js';

const startMove = new PageModule(SOURCE).function('navigate');

/** Moves a tab, and waits until its new page is ready. */
export async function navigate(pages: PageTracker, move: Move, deadline: Deadline): Promise<void> {
  const from = await pages.page(deadline);
  let hasStarted = move.kind !== 'goto';
  const onStart = (): void => {
    hasStarted = true;
  };
  const leaves = await pages
    .whileShowing(from, from.endpoint.run(startMove, [move, onStart], deadline.callOptions()))
    .catch((error: unknown) => {
      // The answer is lost if the next page comes first: from the browser's cache, or in Firefox, which cuts the socket.
      if (hasStarted && hasCode(error, 'SESSION_CLOSED') && error.reason === 'unloaded') return true;
      throw error;
    });
  if (!leaves) return;

  const hasArrived = (): boolean => pages.latest !== from && pages.current?.isReady === true;
  if (await pages.until(hasArrived, deadline.timeLeft, deadline.signal)) return;
  const stage = pages.latest === from ? 'the new page is still loading' : 'its boot hooks are still running';
  throw deadline.timedOut(pages.absence ?? stage);
}

/** A browser does not tell a page that its navigation has ended in a download or a 204, so the wait has a limit. */
const LEAVING_WAIT = 10_000;
/** The next page may have no tag, and an action must resolve all the same. */
const ARRIVAL_WAIT = 1000;

/** Waits for the navigation that an action has started, so that the next step does not work on the old page. */
export async function followNavigation(
  pages: PageTracker,
  from: BaseSession,
  deadline: Deadline,
): Promise<void> {
  const wait = (check: () => boolean, limit: number): Promise<unknown> =>
    // The action has happened, so nothing that ends this wait is a failure of it.
    pages.until(check, Math.min(limit, deadline.timeLeft), deadline.signal).catch(() => false);

  if (await wait(() => pages.current !== from, LEAVING_WAIT))
    await wait(() => pages.latest !== from, ARRIVAL_WAIT);
}
