// Goes back and forward. A browser does not say that its history has no entry to go to, and Safari on iOS does not
// say that it has started to load one. So whether to wait for a page has to follow from where the tab has been.

import type { HistoryPlace } from '../../../shared/locators.js';
import { navigationApi } from './watcher.js';

/** Where no entry is expected, this is how long the browser gets to show that there is one after all. */
const HISTORY_WAIT = 1000;
const NAVIGATED_TO = 0;

/** How many entries follow the current one, if that is known. */
export function entriesAheadOf({ entriesAhead, isLastIfNew }: HistoryPlace): number | undefined {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Safari 14 has no other way to tell.
  return entriesAhead ?? (isLastIfNew && performance.navigation.type === NAVIGATED_TO ? 0 : undefined);
}

/** Moves by one entry, and resolves to whether the page is being replaced. `announce` gets the next `ahead`. */
export function traverse(
  delta: 1 | -1,
  ahead: number | undefined,
  announce: (ahead: number | undefined) => void,
  signal: AbortSignal | undefined,
): Promise<boolean> | boolean {
  const api = navigationApi();
  const next = ahead === undefined ? undefined : ahead - delta;
  const isInRange = next === undefined || (next >= 0 && next < history.length);
  // The API knows best. Without it, an entry is expected unless the count rules it out.
  const expectsEntry = api ? (delta < 0 ? api.canGoBack : api.canGoForward) : isInRange;
  // The API lists only the entries of this origin.
  const knowsAllEntries = history.length === (api?.entries().length ?? 1);
  if (knowsAllEntries && (!api || !expectsEntry)) return false;
  announce(isInRange ? next : undefined);

  return new Promise((resolve) => {
    const finish = (event?: Event): void => {
      clearTimeout(timer);
      for (const type of ['popstate', 'beforeunload']) removeEventListener(type, finish);
      if (!event) announce(ahead);
      resolve(event?.type === 'beforeunload');
    };
    const timer = expectsEntry ? undefined : setTimeout(finish, HISTORY_WAIT);
    for (const type of ['popstate', 'beforeunload']) addEventListener(type, finish);
    // The page may cancel the move, and then neither event comes.
    signal?.addEventListener('abort', finish);
    history.go(delta);
  });
}
