// The page module for the topics behind records. It touches the page only while a topic is subscribed to.

import type { Report, TopicContext, TopicModule } from '../../../shared/page-module.js';
import { watchFetch } from '../wrappers/fetch.js';
import { stopAll } from '../wrappers/hooks.js';
import { watchXhr } from '../wrappers/xhr.js';
import { watchConsole } from './console.js';
import { watchErrors, watchViolations } from './errors.js';
import { watchNavigation } from './navigation.js';
import { RequestLog } from './request-log.js';
import { watchResources } from './resources.js';
import { SourceMaps } from './source-maps.js';

export default function createRecorder(context: TopicContext): ReturnType<TopicModule> {
  const requests = new RequestLog(context);
  const sourceMaps = new SourceMaps(requests);
  let mapsStacks = false;

  /** Reports something whose last field may hold stack frames. */
  const report = (original: Report): void => {
    const mapped = mapsStacks ? sourceMaps.map(original[original.length - 1] as string) : undefined;
    context.report(original, {
      hasPriority: original[0] === 'console' && original[1] === 'error',
      replacement: mapped?.then((text) => [original[0], ...original.slice(1, -1), text]),
    });
  };

  return {
    navigation: () => watchNavigation(context.report),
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
        () => (mapsStacks = false),
      ]);
    },
  };
}
