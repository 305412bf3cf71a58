// A tab is not trusted: its records are checked and capped, and a flood of them harms nothing else.

import { expect, vi } from 'vitest';
import type { Hub } from 'tabwire';
import { SESSION_CHANNEL } from '../../shared/protocol.js';
import { RawTab } from '../support/raw-tab.js';
import { test } from '../support/rig.js';
import { summaries } from './fixtures.js';

const tabOf = async (hub: Hub, raw: RawTab) => (await hub.findSession(raw.welcome.id))!.tab;

/** Sends reports and leaves, because a raw tab would not answer the hub's request for the rest. */
async function reportAndLeave(hub: Hub, reports: unknown[][]) {
  const raw = await RawTab.join(hub.url!);
  const session = (await hub.findSession(raw.welcome.id))!;
  const { tab } = session;
  raw.send(reports, SESSION_CHANNEL);
  await raw.settle();
  await session.close();
  return tab;
}

test('50,000 lines in a loop push out no error, and each is kept or counted', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  // The real method would pass each line to the browser's driver too, which is slow.
  const page = `<script>console.debug = () => {}</script><script src="${hub.url}/j"></script><script>null.x</script>`;
  const { session } = await rig.open(hub, await rig.site(page));
  const { tab } = session;
  const result = await tab.run(() => {
    console.error('before the flood');
    for (let line = 0; line < 50_000; line++) console.debug('line', line);
    return 'done';
  });
  expect(result).toBe('done');

  await expect.poll(async () => (await summaries(tab)).at(-1)).toBe('debug line 49999');
  const records = await tab.records();
  expect(records).toHaveLength(1000);
  expect(records.filter(({ type }) => type === 'error')).toHaveLength(1);
  expect(await summaries(tab, 'console')).toContain('error before the flood');
  // The page's address, its error and the first line are the other three. The notice of the drop is a record too.
  expect(records.length + records.dropped).toBeGreaterThanOrEqual(50_003);
  expect(records.length + records.dropped).toBeLessThan(50_010);
  expect(session.connected).toBe(true);
});

test('fields of the wrong type or size are replaced or cut', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const long = 'x'.repeat(100_000);
  const before = Date.now();
  const tab = await reportAndLeave(hub, [
    ['console', -1e9, 'log', long],
    ['pageerror', 'soon', { name: 1 }, [long], null],
    ['request', 0, long, long, 'constructor', '500', -1, long],
    ['navigation', 0, 7],
  ]);

  const common = {
    id: expect.any(String),
    sessionId: expect.any(String),
    time: expect.toSatisfy((time) => time >= before && time <= Date.now()),
  };
  expect(await tab.records()).toEqual([
    { ...common, type: 'console', level: 'log', text: long.slice(0, 10_000) },
    { ...common, type: 'error', name: '', message: '', stack: expect.any(String) },
    {
      ...common,
      type: 'request',
      method: long.slice(0, 20),
      url: long.slice(0, 4096),
      kind: 'other',
      failure: long.slice(0, 200),
    },
    { ...common, type: 'navigation', url: '' },
  ]);
});

test('the records of a tab that has gone are kept for ten minutes', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const raw = await RawTab.join(hub.url);
  const tab = await tabOf(hub, raw);
  raw.send([['console', 0, 'log', 'last words']], SESSION_CHANNEL);
  await raw.settle();

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const pass = (minutes: number) => {
    now += minutes * 60_000;
    vi.advanceTimersByTime(minutes * 60_000);
  };
  try {
    await tab.session!.close();
    pass(9);
    expect(await summaries(tab)).toEqual(['log last words']);
    pass(2);
    expect(await summaries(tab)).toEqual([]);
  } finally {
    clock.mockRestore();
    vi.useRealTimers();
  }
});

test('a flood while the page loads pushes out no console error', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const page = `<script>console.debug = () => {}</script><script src="${hub.url}/j"></script>
    <script>console.error('The cause'); for (let line = 0; line < 5000; line++) console.debug(line)</script>`;
  const { session } = await rig.open(hub, await rig.site(page));
  await expect.poll(() => summaries(session.tab, 'console')).toContain('error The cause');
});
