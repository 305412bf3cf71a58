// The page module behind `goto`, `reload`, `goBack` and `goForward`.

import { usageError } from '../../../shared/errors.js';
import type { NavigationApi } from '../../../shared/locators.js';
import type { ModuleContext } from '../../../shared/page-module.js';
import { isInThisPage, isPageUrl, navigationApi } from './watcher.js';

/** A browser does not say that its history has no entry to go to. If nothing happens for this long, it has none. */
const HISTORY_WAIT = 1000;

export default function createNavigation(context: ModuleContext): NavigationApi {
  return {
    navigate: async (move, onStart) => {
      const announce = (): void => {
        onStart().catch(() => undefined);
        context.flush();
      };
      if (move.kind === 'goto') return goto(move.url, announce);
      if (move.kind === 'reload') return replacesPage(() => location.reload());
      return traverse(move.kind === 'goBack' ? -1 : 1, context.callSignal());
    },
  };
}

function goto(given: string, announce: () => void): boolean {
  const url = resolveUrl(given);
  if (!url || !isPageUrl(url)) {
    throw usageError(`${JSON.stringify(given)} is not the address of a page.`);
  }
  const staysHere = isInThisPage(url);
  announce();
  return replacesPage(() => location.assign(url)) && !staysHere;
}

function resolveUrl(url: string): string | undefined {
  try {
    return new URL(url, location.href).href;
  } catch {
    return undefined;
  }
}

/** Starts a navigation. A router may take it over through the Navigation API, and then the page stays. */
function replacesPage(start: () => void): boolean {
  start();
  return !navigationApi()?.transition;
}

function traverse(delta: number, signal: AbortSignal | undefined): Promise<boolean> | boolean {
  const api = navigationApi();
  const hasEntry = delta < 0 ? api?.canGoBack : api?.canGoForward;
  // The API lists only the entries of this origin.
  const knowsAllEntries = history.length === (api?.entries().length ?? 1);
  if (!hasEntry && knowsAllEntries) return false;

  return new Promise((resolve) => {
    const finish = (event?: Event): void => {
      clearTimeout(timer);
      for (const type of ['popstate', 'beforeunload']) removeEventListener(type, finish);
      resolve(event?.type === 'beforeunload');
    };
    const timer = hasEntry ? undefined : setTimeout(finish, HISTORY_WAIT);
    for (const type of ['popstate', 'beforeunload']) addEventListener(type, finish);
    // The page may cancel the move, and then neither event comes.
    signal?.addEventListener('abort', finish);
    history.go(delta);
  });
}
