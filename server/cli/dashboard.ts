// The command `tabwire dashboard`.

import { setTimeout as delay } from 'node:timers/promises';
import type { Args } from '../commands/table.js';
import { HubSource, startDashboard } from '../dashboard/dashboard.js';
import type { RemoteHub } from '../hub/types.js';
import { EXIT, stopSignal } from './exit.js';
import { connectToHub } from './find-hub.js';
import { openInBrowser } from './open.js';

const RETRY_DELAY = 500;

/** Serves the dashboard of a running hub until a signal arrives, and returns the exit code. */
export async function serveDashboard(flags: Args<'dashboard'>): Promise<number> {
  const hub = await connectToHub(flags.hubUrl);
  const source = new HubSource(hub);
  const { link } = await startDashboard(source);
  console.log(
    `Dashboard of ${hub.url}:\n  ${link}\nWhoever has this link can drive the tabs. Ctrl+C stops it.`,
  );
  if (flags.open) openInBrowser(link);

  await Promise.race([stopSignal(), stayAttached(source, hub)]);
  return EXIT.ok;
}

/** Attaches again whenever the hub is back at its address. A hub that has restarted may have a new secret. */
async function stayAttached(source: HubSource, first: RemoteHub): Promise<never> {
  for (let hub = first; ;) {
    await hub.closed;
    source.hub = undefined;
    console.error(`tabwire: The hub at ${source.url} has gone away. Waiting for it.`);
    source.hub = hub = await waitForHub(source.url);
    console.error('tabwire: The hub is back.');
  }
}

async function waitForHub(url: string): Promise<RemoteHub> {
  for (;;) {
    await delay(RETRY_DELAY);
    const hub = await connectToHub(url).catch(() => undefined);
    if (hub) return hub;
  }
}
