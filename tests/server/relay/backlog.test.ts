import { expect } from 'vitest';
import { connect } from 'tabwire';
import { SECRET } from '../../support/attach.js';
import { proxy } from '../../support/cluster.js';
import { rawPage } from '../../support/raw-page.js';
import { test, type Rig } from '../../support/rig.js';

/** Has a page log this many megabytes. */
async function flood(page: Awaited<ReturnType<typeof rawPage>>, megabytes: number) {
  for (let sent = 0; sent < 20 * megabytes; sent++) await page.log(...Array(5).fill('x'.repeat(10_000)));
}

/** A page, and an attached process that listens to its short logs through a proxy. */
async function listenThroughProxy(rig: Rig) {
  const hub = await rig.hub({ control: { secret: SECRET }, record: true });
  const way = await proxy(rig, [hub.url]);
  const page = await rawPage(hub);
  const warnings: string[] = [];
  const logger = { warn: (line: string) => warnings.push(line), error: console.error };
  const remote = await connect(way.url, { secret: SECRET, logger });
  rig.after(() => remote.close());

  const heard: string[] = [];
  remote.on('console', (_, { text }) => text.length < 100 && heard.push(text));
  const [tab] = await remote.findTabs();
  return { way, page, remote, tab, heard, warnings };
}

test('a backlog of large answers costs an attached process none of the live output', async ({ rig }) => {
  const { way, page, remote, tab, heard, warnings } = await listenThroughProxy(rig);
  await flood(page, 4);
  await remote.findSessions();

  way.hold('client');
  let flushes = 0;
  const answer = page.raw.onMessage;
  page.raw.onMessage = (message, channel) => (answer(message, channel), message[0] === 'flush' && flushes++);
  const reads = [];
  // They are answered one by one, because a batch would hold equal answers only once.
  while (reads.length < 8) {
    reads.push(tab.records());
    await expect.poll(() => flushes).toBe(reads.length);
    await page.raw.settle();
  }

  await page.log('live');
  way.release('client');
  await Promise.all(reads);
  await remote.findSessions();
  expect([heard, warnings, rig.logs]).toEqual([['live'], [], []]);
});

test('a process that falls too far behind is told that it has missed output', async ({ rig }) => {
  const { way, page, tab, heard, warnings } = await listenThroughProxy(rig);
  way.hold('client');
  await flood(page, 48);
  await page.log('missed');
  way.release('client');
  await tab.records({ type: 'error' });

  await page.log('caught up');
  await expect.poll(() => heard).toEqual(['caught up']);
  expect(warnings).toEqual([expect.stringContaining('this process fell behind')]);
  expect(rig.logs).toEqual([expect.stringContaining('too slow')]);
});
