import { setImmediate } from 'node:timers/promises';
import type { Page } from 'puppeteer';
import { pruneResources } from './resources.js';

/** What this process holds once garbage is collected. Finalizers run between collections, and let go of more. */
export async function heapUsed(): Promise<number> {
  for (let round = 0; round < 3; round++) {
    pruneResources();
    await setImmediate();
    globalThis.gc!();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The same for a page in Chromium. */
export async function pageHeapUsed(page: Page): Promise<number> {
  const cdp = await page.createCDPSession();
  for (let round = 0; round < 3; round++) await cdp.send('HeapProfiler.collectGarbage');
  const { usedSize } = await cdp.send('Runtime.getHeapUsage');
  await cdp.detach();
  return usedSize;
}
