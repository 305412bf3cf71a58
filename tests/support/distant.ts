import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import type { HubOptions } from 'tabwire';
import { startProxy } from './proxy.js';
import type { Rig } from './rig.js';

/** A session is ready on the hub before its page has heard of it. Until then the page cannot resume it. */
export async function welcomed(page: Page): Promise<void> {
  await expect.poll(() => page.evaluate('tabwire.connected')).toBe(true);
}

/** A hub, and one tab that reaches it through a TCP proxy. */
export async function distantTab(rig: Rig, options: HubOptions = {}, headers = {}) {
  const hub = await rig.hub(options);
  const proxy = await startProxy(rig, hub.url);
  const site = await rig.site(`<script src="${proxy.url}/j"></script>`, headers);
  const { page, session } = await rig.open(hub, site);
  await welcomed(page);
  return { hub, proxy, site, page, session };
}
