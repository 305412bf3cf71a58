import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { Close } from '../../../shared/protocol.js';
import { heapUsed, pageHeapUsed } from '../../support/heap.js';
import { expectNoLeaks } from '../../support/leaks.js';
import { RawTab } from '../../support/raw-tab.js';
import { test } from '../../support/rig.js';

const SLOW = { timeout: 300_000 };

test(
  '100,000 calls with handles and callbacks leave both heaps where they were',
  SLOW,
  async ({ session, page }) => {
    const make = browser(async (callback: () => unknown) => (await callback(), document.createElement('p')));
    const heapsAfter = async (calls: number) => {
      for (let done = 0; done < calls; done += 500) {
        const handles = await Promise.all(Array.from({ length: 500 }, (_, n) => session.run(make, () => n)));
        // The other half is left to the collector.
        for (const handle of handles.splice(0).slice(250)) handle.dispose();
      }
      await expectNoLeaks(session, [page]);
      return { server: await heapUsed(), page: await pageHeapUsed(page) };
    };

    const before = await heapsAfter(10_000);
    const after = await heapsAfter(100_000);
    // One entry in a Map for each call would take over 30 bytes.
    expect((after.server - before.server) / 100_000).toBeLessThan(15);
    expect((after.page - before.page) / 100_000).toBeLessThan(10);
  },
);

test("4,000 sessions that come and go leave the server's heap where it was", SLOW, async ({ rig }) => {
  const hub = await rig.hub({ resumeWindow: 0 });
  const sessions: WeakRef<object>[] = [];
  hub.expose({ take: server(() => () => {}) });
  hub.addToBoot(
    browser((callback: () => void) => callback()),
    () => {},
  );
  hub.on('session', (session) => void session.join('group'));

  const visit = async (n: number) => {
    const tab = await RawTab.join(hub.url, { strict: n % 2 === 0 });
    await tab.reply(['$handle', 1, 'p', false]);
    await tab.call(['take', ['$signal', 1]]);
    const session = (await hub.findSession(tab.welcome.id))!;
    if (n % 50 === 0) sessions.push(new WeakRef(session));
    session.send('0');
    if (n % 3) tab.ws.close(Close.Unloaded);
    else tab.ws.terminate();
    await Promise.all([session.closed, tab.closed]);
  };
  const heapAfter = async (count: number) => {
    for (let done = 0; done < count; done += 50)
      await Promise.all(Array.from({ length: 50 }, (_, n) => visit(done + n)));
    return heapUsed();
  };

  // A session takes kilobytes. The margin is for compiled code, which moves the heap by up to some 600 kB in all.
  const before = await heapAfter(1000);
  expect(((await heapAfter(4000)) - before) / 4000).toBeLessThan(250);
  expect(sessions.filter((session) => session.deref())).toEqual([]);
});

test("2,000 sessions of one page leave that page's heap where it was", SLOW, async ({ rig, hub }) => {
  // The wait before each new socket would be most of this test's time.
  const hurry =
    '<script>setTimeout = new Proxy(setTimeout, { apply: (later, _, [run, ms]) => later(run, ms > 50 ? ms : 0) })</script>';
  const { page } = await rig.open(hub, await rig.site(`${hurry}<script src="${hub.url}/j"></script>`));
  const make = browser((callback: () => unknown) => [callback, document.body].slice(1));
  hub.on('console', () => {});
  const heapAfter = async (count: number) => {
    for (let done = 0; done < count; done++) {
      await hub.restart();
      await (await hub.waitForSession()).run(make, () => {});
    }
    return pageHeapUsed(page);
  };

  const before = await heapAfter(200);
  expect(((await heapAfter(2000)) - before) / 2000).toBeLessThan(250);
});
