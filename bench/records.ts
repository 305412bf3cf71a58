// What recording adds to a page's own `console.log` and `fetch`.

import type { Browser } from 'puppeteer';
import { createHub, type Hub, type Tab } from 'tabwire';
import { compare, report, short } from './report.js';

/** Each runs in the page, and gives the microseconds for one call. */
const WORK: Record<string, (count: number) => Promise<number>> = {
  'console.log of a text and a small object': async (count) => {
    const start = performance.now();
    for (let id = 0; id < count; id++) {
      console.log('Added to the cart', { id, name: 'Lamp', price: 49.5 });
      // The records are sent in a microtask, which is part of the cost.
      await Promise.resolve();
    }
    return ((performance.now() - start) * 1000) / count;
  },
  'fetch on loopback, with its body': async (count) => {
    const start = performance.now();
    for (let id = 0; id < count; id++) await (await fetch(`/item?id=${id}`)).text();
    return ((performance.now() - start) * 1000) / count;
  },
};

async function openTab(browser: Browser, record: boolean): Promise<{ hub: Hub; tab: Tab } & AsyncDisposable> {
  const hub = createHub({ record });
  hub.app.get('/item', () => 'A lamp');
  const url = await hub.listen({ port: 0 });
  const context = await browser.createBrowserContext();
  // A page that Puppeteer is attached to reports each console call to it, which would cost more than recording does.
  const devtools = await browser.target().createCDPSession();
  await devtools.send('Target.createTarget', { url, browserContextId: context.id });
  return {
    hub,
    tab: await hub.waitForTab(),
    [Symbol.asyncDispose]: () => context.close().then(() => hub.close()),
  };
}

/** Runs the same work in a page that is recorded and in one that is not. */
export async function measureRecords(browser: Browser, rounds: number, count: number): Promise<void> {
  await using plain = await openTab(browser, false);
  await using recorded = await openTab(browser, true);
  const tabs = new Map([
    ['not recorded', plain.tab],
    ['recorded', recorded.tab],
  ]);

  for (const [name, work] of Object.entries(WORK)) {
    const figures = await compare(tabs, rounds, (tab) => tab.run(work, count));
    report(`One ${name}`, 'µs', figures);
    console.log(`  recording adds ${short((figures.recorded ?? NaN) - (figures['not recorded'] ?? NaN))} µs`);
  }
  if (!(await recorded.tab.records()).length) throw new Error('Nothing was recorded.');
}
