import { expect } from 'vitest';
import { SESSION_CHANNEL } from '../../../shared/protocol.js';
import { expectText, phoneHello, test, textsOf, withDashboard } from '../../dashboard/fixtures.js';
import { summaries } from '../../records/fixtures.js';
import { RawTab } from '../../support/raw-tab.js';

test('1,000 tabs that all log share a bounded store, and a quiet tab loses nothing', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const { session: quiet } = await rig.open(hub);
  await quiet.run('console.log("quiet")');

  const lines = Array.from({ length: 10 }, () => ['console', 0, 'log', 'x'.repeat(10_000)]);
  const raws = [];
  for (let count = 0; count < 1000; count++) raws.push(await RawTab.join(hub.url));
  const tabs = await Promise.all(raws.map(async (raw) => (await hub.findSession(raw.welcome.id))!.tab));
  for (const raw of raws) {
    raw.send(lines, SESSION_CHANNEL);
    await raw.settle();
  }
  expect(await quiet.run('1 + 1')).toBe(2);
  for (const session of hub.sessions()) if (session !== quiet) await session.close();

  const lists = await Promise.all(tabs.map((tab) => tab.records()));
  expect(lists.filter((list) => !list.length || list.length + list.dropped !== 10)).toEqual([]);
  expect(lists.flat().length * 20_000).toBeLessThanOrEqual(64 << 20);
  expect(await summaries(quiet.tab, 'console')).toEqual(['log quiet']);
});

test('among 1,000 tabs the dashboard finds one, and takes pictures only of those in view', async ({
  rig,
  view,
}) => {
  const { hub, link } = await withDashboard(rig);
  const tabs: RawTab[] = [];
  for (let start = 0; start < 1000; start += 100) {
    const labels = Array.from({ length: 100 }, (_, index) => `kiosk-${start + index}-of-1000`);
    tabs.push(...(await Promise.all(labels.map((label) => RawTab.join(hub.url, phoneHello(label))))));
  }
  // These tabs answer no call, so each stays asked.
  rig.leavesThingsInPage();

  const dashboard = await view('about:blank');
  const asked = new Set<string>();
  const cdp = await dashboard.createCDPSession();
  cdp.on('Network.webSocketCreated', ({ url }) => asked.add(url.split('/').at(-1)!));
  await cdp.send('Network.enable');
  await dashboard.goto(link);
  await expectText(dashboard, '.count').toBe('1,000 tabs');
  const inView = await dashboard.$$eval('.card', (cards) =>
    cards
      .filter((card) => card.getBoundingClientRect().top < innerHeight)
      .map((card) => card.querySelector('button')!.id.slice(4)),
  );
  await expect.poll(() => [...asked].sort()).toEqual([...inView, 'feed'].sort());
  expect(await textsOf(dashboard, '.card')).toHaveLength(48);
  await dashboard.click('.more');
  await expect.poll(() => textsOf(dashboard, '.card')).toHaveLength(96);

  await dashboard.type('#search', 'IPHONE kiosk-987-');
  await expectText(dashboard, '.card h2').toBe('kiosk-987-of-1000');
  tabs[987].ws.terminate();
  await expectText(dashboard, '.card .state').toBe('Reconnecting');
});
