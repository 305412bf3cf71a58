// The page module behind `goto`, `reload`, `goBack` and `goForward`.

import { usageError } from '../../../shared/errors.js';
import type { NavigationApi } from '../../../shared/locators.js';
import type { ModuleContext } from '../../../shared/page-module.js';
import { isDownload } from './downloads.js';
import { entriesAheadOf, traverse } from './history.js';
import { isInThisPage, isPageUrl, navigationApi } from './watcher.js';

export default function createNavigation(context: ModuleContext): NavigationApi {
  return {
    navigate: async (move, place, onStart) => {
      const announce = (entriesAhead: number | undefined): void => {
        onStart(entriesAhead).catch(() => undefined);
        context.flush();
      };
      const ahead = entriesAheadOf(place);
      if (move.kind === 'goBack' || move.kind === 'goForward')
        return traverse(move.kind === 'goBack' ? -1 : 1, ahead, announce, context.callSignal());

      const url = move.kind === 'goto' ? pageUrl(move.url) : undefined;
      const staysHere = url !== undefined && isInThisPage(url);
      const addsEntry = url !== undefined && url !== location.href;
      announce(addsEntry ? 0 : ahead);
      if (url === undefined) location.reload();
      else if (addsEntry && document.readyState !== 'complete') pushWhileLoading(url);
      else location.assign(url);
      // A router may take the navigation over through the Navigation API, and then the page stays.
      return !staysHere && !navigationApi()?.transition;
    },
    isDownload: (url) => isDownload(url, context.unrecorded),
  };
}

/** The absolute form of an address. It throws unless that is the address of a page. */
function pageUrl(given: string): string {
  try {
    const { href } = new URL(given, location.href);
    if (isPageUrl(href)) return href;
  } catch {
    // It gets the same error as `javascript:` does.
  }
  throw usageError(`${JSON.stringify(given)} is not the address of a page.`);
}

/** Until its `load` event, `location.assign` replaces a page in the history, and `goBack` would skip it. */
function pushWhileLoading(url: string): void {
  const api = navigationApi();
  if (api) {
    const { committed, finished } = api.navigate(url, { history: 'push' });
    for (const promise of [committed, finished]) promise?.catch(() => undefined);
    return;
  }
  // The page hears nothing of a link that is not in it.
  Object.assign(document.createElement('a'), { href: url, target: '_self' }).click();
}
