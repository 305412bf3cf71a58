// A client gives up on a call after a minute or so, unless it hears of progress. A person may well take longer.

import type { ServerContext } from './sdk.js';

const PROGRESS_INTERVAL = 2000;

/** Sends progress notifications until `work` settles, if the client has asked for them. */
export async function withProgress<T>(
  { _meta, notify }: ServerContext['mcpReq'],
  work: Promise<T>,
): Promise<T> {
  const progressToken = _meta?.progressToken;
  if (progressToken === undefined) return work;

  let progress = 0;
  const timer = setInterval(() => {
    const params = { progressToken, progress: ++progress, message: 'Waiting for the tab' };
    notify({ method: 'notifications/progress', params }).catch(() => undefined);
  }, PROGRESS_INTERVAL);
  return work.finally(() => clearInterval(timer));
}
