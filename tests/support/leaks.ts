import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import type { Session } from 'tabwire';
import type { BaseSession } from '../../server/sessions/session.js';
import { isChromium } from './browser.js';
import { openResources } from './resources.js';

/** What this process holds for a session, and has it hold. */
export function holdings(session: Session) {
  const { exports, imports, outgoing, incoming } = (session as unknown as BaseSession).endpoint.peer;
  return {
    pendingCalls: outgoing.pending.size + incoming.size,
    handles: imports.size,
    callbacks: exports.size - exports.all('code').length,
  };
}

/** Collects garbage here and in the pages. Only Chromium can be asked. */
export async function collectGarbage(pages: Page[] = []) {
  globalThis.gc!();
  for (const page of isChromium ? pages.filter((each) => !each.isClosed()) : []) {
    const cdp = await page.createCDPSession();
    await cdp.send('HeapProfiler.collectGarbage');
    await cdp.detach();
  }
}

/**
 * Fails unless, once garbage is collected at both ends, the session holds nothing any more. Only Chromium can be
 * made to collect, so in the other engines this skips handles and callbacks.
 */
export async function expectNoLeaks(session: Session, pages: Page[]) {
  const checked = isChromium ? ['pendingCalls', 'handles', 'callbacks'] : ['pendingCalls'];
  const leaks = () =>
    Object.entries(holdings(session)).filter(([name, count]) => checked.includes(name) && count);

  await expect
    .poll(
      async () => {
        if (!session.connected || !leaks().length) return [];
        // A call lets the page drop the results that it keeps, and then it need keep no code either.
        await session
          .with({ timeout: 5000 })
          .run('0')
          .catch(() => {});
        (session as unknown as BaseSession).endpoint.shipper.unpinAll();
        await collectGarbage(pages);
        return leaks();
      },
      { timeout: 15_000, message: `${String(session)} leaked` },
    )
    .toEqual([]);
}

/** Fails unless the hubs, once closed, have left no timer, listener or stream behind. */
export async function expectNothingOpen() {
  await expect.poll(openResources, { timeout: 10_000, message: 'Left open after the test' }).toEqual([]);
}
