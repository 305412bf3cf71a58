import type { Report, StopReporting } from '../../../shared/page-module.js';
import { navigationApi } from '../navigation/watcher.js';
import { cut } from '../preview.js';
import { listen, stopAll, wrap } from '../wrappers/hooks.js';

/** It outlasts a watcher, because reporting may stop and start again while the page stays where it is. */
let reported = '';

/** Reports the page's address, and each change of it. */
export function watchNavigation(report: (report: Report) => void): StopReporting {
  const check = (): void => {
    if (location.href !== reported) report(['navigation', cut((reported = location.href))]);
  };
  // A router that uses the Navigation API calls none of the methods below.
  const api = navigationApi();
  api?.addEventListener('currententrychange', check);

  check();
  return stopAll([
    () => api?.removeEventListener('currententrychange', check),
    wrap(history, 'pushState', { after: check }),
    wrap(history, 'replaceState', { after: check }),
    listen('popstate', check),
    listen('hashchange', check),
    listen('pageshow', ({ persisted }) => {
      if (persisted) reported = '';
      check();
    }),
  ]);
}
