import type { Report, StopReporting } from '../../../shared/page-module.js';
import { watchIfInspected } from '../devtools/handover.js';
import { watchFetch } from '../wrappers/fetch.js';
import { stopAll } from '../wrappers/hooks.js';
import { watchXhr } from '../wrappers/xhr.js';
import { watchConsole } from './console.js';
import { watchErrors, watchViolations } from './errors.js';
import { watchNavigation } from './navigation.js';
import type { ReportQueue } from './report-queue.js';
import type { RequestLog } from './request-log.js';
import { watchResources } from './resources.js';
import { SourceMaps } from './source-maps.js';

/** For each topic, the function that starts to report it. */
export function createWatchers(
  queue: ReportQueue,
  requests: RequestLog,
  unrecorded: ReadonlySet<string>,
): Record<string, () => StopReporting> {
  const sourceMaps = new SourceMaps(requests);
  let mapsStacks = false;

  /** Reports something whose last field may hold stack frames. */
  const report = (original: Report): void => {
    const mapped = mapsStacks ? sourceMaps.map(original[original.length - 1] as string) : undefined;
    queue.add(original, {
      hasPriority: original[0] === 'console' && original[1] === 'error',
      replacement: mapped?.then((text) => [original[0], ...original.slice(1, -1), text]),
    });
  };

  return {
    navigation: () => watchNavigation((address) => queue.add(address)),
    console: () => watchConsole(report),
    pageerror: () => watchErrors(report),
    violation: () => watchViolations(report, requests),
    request() {
      // Only records need this topic. A `console` or `pageerror` listener alone should not make pages download maps.
      mapsStacks = true;
      return stopAll([
        watchResources(requests),
        watchFetch(requests.onRequest),
        watchXhr(requests.onRequest),
        watchIfInspected(unrecorded),
        () => (mapsStacks = false),
      ]);
    },
  };
}
