import { expect } from 'vitest';
import { browser, connect } from 'tabwire';
import { redisCluster } from 'tabwire/redis';
import { SECRET } from '../../support/attach.js';
import { node, passBeats, riggedNode } from '../../support/cluster.js';
import { RawTab } from '../../support/raw-tab.js';
import { test, type RedisServer } from '../../support/redis.js';
import { rejection, type Rig } from '../../support/rig.js';

const record = browser((item: unknown) => ((window as any).items ??= []).push(item) as number);
const UNAVAILABLE = { code: 'CLUSTER_UNAVAILABLE' };
const isPiece = (data: Buffer) => !data.includes('"kind":"status"');

/** Two nodes that can be made to lose messages. `session` is how the first sees the second's tab. */
async function lossyPair(rig: Rig, redis: RedisServer) {
  const [caller, holder] = [await riggedNode(rig, redis), await riggedNode(rig, redis)];
  const { session: local } = await rig.open(holder.hub);
  return { caller, holder, local, session: await caller.hub.waitForSession() };
}

test('without Redis a node serves its own tabs and fails the others clearly; then it heals', async ({
  rig,
  redis,
}) => {
  const [{ hub: a, beat }, b] = [
    await riggedNode(rig, redis, { control: { secret: SECRET } }),
    await node(rig, redis),
  ];
  const remote = await connect(a.url, { secret: SECRET, logger: rig.logger });
  const [own, stays, leaves] = [await rig.open(a), await rig.open(b), await rig.open(b)];
  const far = await a.waitForSession({ id: stays.session.id });
  const gone = await a.waitForSession({ id: leaves.session.id });
  const attached = await remote.waitForSession({ id: far.id });
  const handle = await far.run(() => document.body);
  await attached.run('0');

  await redis.kill();
  const pending = [far.run('1'), attached.run('1'), far.join('lost'), attached.join('lost')].map(rejection);
  expect(await own.session.run('1')).toBe(1);
  for (let beats = 0; beats < 7; beats++) void beat();
  for (const error of await Promise.all(pending)) expect(error).toMatchObject(UNAVAILABLE);
  for (const call of [far.run('1'), attached.run('1'), handle.get('id'), far.close()].map(rejection))
    expect(await call).toMatchObject(UNAVAILABLE);
  expect([far.connected, attached.connected, far.groups]).toEqual([false, false, []]);
  expect(await a.all('1')).toEqual([1]);
  a.send('1');
  await expect.poll(() => rig.logs.join('\n')).toContain(`A send to session ${far.id} failed`);

  // What happens meanwhile is caught up on.
  await stays.session.join('meanwhile');
  await b.setDebugSession(stays.session);
  await leaves.session.close();
  const { session: arrived } = await rig.open(b);
  await redis.start();

  expect(await a.waitForSession({ group: 'meanwhile' })).toBe(far);
  expect(await remote.waitForSession({ group: 'meanwhile' })).toBe(attached);
  await gone.closed;
  await a.waitForSession({ id: arrived.id });
  expect(a.debugSession).toBe(far);
  expect([await far.run('2'), await attached.run('2')]).toEqual([2, 2]);
  expect(await rejection(handle.get('id'))).toMatchObject(UNAVAILABLE);
  await expect.poll(() => b.all('3')).toEqual([3, 3, 3]);
  expect(rig.logs.filter((line) => line.includes('cannot be reached'))).toHaveLength(2);
});

test('without Redis, a tab of another node fails at once, and gives no part of its records', async ({
  rig,
  redis,
}) => {
  const { hub: a, beat } = await riggedNode(rig, redis, { record: true, control: { secret: SECRET } });
  const b = await node(rig, redis, { record: true });
  const remote = await connect(a.url, { secret: SECRET, logger: rig.logger });
  const [own, far] = [await rig.open(a), await rig.open(b)];
  await far.session.run('console.error("only there")');
  const tabs = await Promise.all([a, remote].map((hub) => hub.waitForTab({ id: far.session.id })));
  // This tab has had a page on each node.
  const earlier = await RawTab.join(b.url, { tab: 'a tab that moves' });
  await a.waitForSession({ id: earlier.welcome.id });
  const moved = await RawTab.join(a.url, { tab: 'a tab that moves' });
  const { tab: movedTab } = await a.waitForSession({ id: moved.welcome.id });
  await movedTab.session!.close();
  const options = { timeout: 0 };

  await redis.kill();
  const underWay = tabs.flatMap((tab) => [tab.records(), tab.waitForURL('/never', options)]).map(rejection);
  for (let beats = 0; beats < 7; beats++) void beat();
  for (const error of await Promise.all(underWay)) expect(error).toMatchObject(UNAVAILABLE);
  for (const tab of tabs) {
    const calls = [
      tab.records({ type: 'error' }),
      tab.with({ timeout: Infinity }).run('1'),
      tab.locator('body').click(options),
      tab.snapshot(options),
      tab.reload(options),
      tab.waitForURL(b.url, options),
    ];
    for (const error of await Promise.all(calls.map(rejection))) expect(error).toMatchObject(UNAVAILABLE);
  }
  expect(await rejection(movedTab.records())).toMatchObject(UNAVAILABLE);
  expect(await own.session.tab.records()).toMatchObject([{ type: 'navigation' }]);

  await redis.start();
  await remote.waitForSession({ id: far.session.id });
  for (const tab of tabs) {
    expect(await tab.records({ type: 'console' })).toMatchObject([{ text: 'only there' }]);
    expect(await tab.run('1')).toBe(1);
  }
});

test('a tab whose node keeps no records, or has gone, does not seem to have none', async ({ rig, redis }) => {
  const [a, b] = [await node(rig, redis, { record: true }), await node(rig, redis)];
  await RawTab.join(b.url);
  const tab = await a.waitForTab();
  expect(await rejection(tab.records())).toMatchObject({ code: 'NOT_RECORDING' });

  await Promise.all([tab.session!.closed, b.close()]);
  expect(await rejection(tab.records())).toMatchObject(UNAVAILABLE);
  expect((await rejection(tab.reload({ timeout: 1 }))).message).toContain(
    'the node that held the tab has gone',
  );
});

test('a Redis that hangs is treated as one that is down', async ({ rig, redis }) => {
  const { session, caller } = await lossyPair(rig, redis);
  redis.signal('SIGSTOP');
  const failure = rejection(session.run('1'));
  for (let beats = 0; beats < 7; beats++) void caller.beat();
  expect(await failure).toMatchObject(UNAVAILABLE);
  redis.signal('SIGCONT');
  expect(await caller.hub.waitForSession()).toBe(session);
  expect(await session.run('1')).toBe(1);
});

test('nodes start without Redis, and never log its password', async ({ rig, redis }) => {
  await redis.kill();
  const cluster = redisCluster({ url: `redis://:pa55word@127.0.0.1:${redis.port}` });
  const [a, b] = [await rig.hub({ cluster }), await rig.hub({ cluster })];
  await rig.open(b);
  expect([await a.all('1'), await b.all('1')]).toEqual([[], [1]]);

  await redis.start('--requirepass', 'pa55word');
  expect(await (await a.waitForSession()).run('1')).toBe(1);
  await rig.hub({ cluster: redisCluster({ url: `redis://:pa55-wrong@127.0.0.1:${redis.port}` }) });
  expect(rig.logs.join()).toMatch(/ECONNREFUSED.*WRONGPASS/);
  expect(rig.logs.join()).not.toContain('pa55');
});

test('a short break loses nothing, not even handles', async ({ rig, redis }) => {
  const { session, local } = await lossyPair(rig, redis);
  const body = await session.run(() => document.body);
  await redis.command('CLIENT', 'KILL', 'TYPE', 'pubsub');
  expect(await Promise.all([session.run(record, 'a'), body.get('tagName')])).toEqual([1, 'BODY']);
  expect(await local.run('items')).toEqual(['a']);
});

test('a dropped message is sent again, also when it is the last', async ({ rig, redis }) => {
  const { caller, holder, session, local } = await lossyPair(rig, redis);
  holder.loss.drops = (data) => data.includes('the only one') && holder.loss.count < 2;
  session.send(record, 'the only one');
  await expect.poll(() => local.run('window.items')).toEqual(['the only one']);

  caller.loss.drops = (data) => data.includes('AN ANSWER') && !caller.loss.count;
  expect(await session.run('"an answer".toUpperCase()')).toBe('AN ANSWER');
  expect([holder.loss.count, caller.loss.count]).toEqual([2, 1]);
});

test('under steady loss each call runs once, and in order', async ({ rig, redis }) => {
  const { caller, holder, session, local } = await lossyPair(rig, redis);
  for (const { loss } of [caller, holder]) {
    // One in seven, in no rhythm that resending could fall into.
    let seed = 1;
    loss.drops = () => (seed = (seed * 48271) % 0x7fffffff) % 7 === 0;
  }

  const order = Array.from({ length: 60 }, (_, index) => index + 1);
  const calls = [];
  for (const number of order) {
    calls.push(session.run(record, number));
    await new Promise(setImmediate);
  }
  expect(await Promise.all(calls)).toEqual(order);
  expect(await session.run((text: string) => text, 'x'.repeat(3 << 20))).toHaveLength(3 << 20);
  expect(await local.run('items')).toEqual(order);
  expect(Math.min(caller.loss.count, holder.loss.count)).toBeGreaterThan(0);
});

test('a call that is aborted while it is being dropped does not start once it is repaired', async ({
  rig,
  redis,
}) => {
  const { holder, session, local } = await lossyPair(rig, redis);
  await session.run(record, 'first');
  const controller = new AbortController();
  holder.loss.drops = isPiece;
  const call = rejection(session.with({ signal: controller.signal }).run(record, 'aborted'));
  // More than one window of pieces lies between the call and its withdrawal.
  await new Promise(setImmediate);
  session.send((text: string) => text.length, 'x'.repeat(6 << 20));
  await expect.poll(() => holder.loss.count).toBeGreaterThan(8);
  controller.abort();
  expect(await call).toMatchObject({ code: 'ABORTED' });

  holder.loss.drops = () => false;
  await session.run(record, 'last');
  expect(await local.run('items')).toEqual(['first', 'last']);
});

test('a message that never gets through fails its call, although both nodes are heard', async ({
  rig,
  redis,
}) => {
  const { caller, holder, session } = await lossyPair(rig, redis);
  holder.loss.drops = (data) => data.includes('cursed');
  const failure = rejection(session.with({ timeout: Infinity }).run(record, 'cursed'));
  await expect.poll(() => holder.loss.count).toBeGreaterThan(0);
  await passBeats(16, caller, holder);
  expect(await failure).toMatchObject(UNAVAILABLE);
  expect(await (await caller.hub.waitForSession()).run(record, 'next')).toBe(1);
});
