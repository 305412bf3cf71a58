import { createClient, createCluster } from 'redis';
import { expect, onTestFinished, vi } from 'vitest';
import { redisCluster } from 'tabwire/redis';
import { startProxy } from '../../../support/proxy.js';
import { test } from '../../../support/redis.js';
import { HOST, answers, expectAllReach, nodeWithTab, startShards } from './setups.js';

test('Redis Cluster: a new node has the tabs of every shard at once, and outlives its shard', async ({
  rig,
  redis,
}) => {
  const shards = await startShards(rig, redis);
  const [first, second, third] = shards.map(({ url }) => ({ url }));
  const viaDefaults = {
    rootNodes: [{ socket: { port: shards[1].port } }],
    defaults: { socket: { host: HOST } },
  };
  const [a, b] = await Promise.all([
    nodeWithTab(rig, first, 'a'),
    nodeWithTab(rig, { client: createCluster(viaDefaults) }, 'b'),
  ]);
  // No other node is on this one's shard.
  const late = rig.createHub({ cluster: redisCluster({ client: { rootNodes: [third] } }) });
  expect(await answers(late)).toEqual(['a', 'b']);
  await Promise.all([late.close(), a.hub.close()]);

  const c = await nodeWithTab(rig, { client: { rootNodes: [first, third] } }, 'c'.repeat(5 << 20));
  const session = await b.hub.waitForSession({ id: c.tab.welcome.id });
  expect(await session.run('0')).toHaveLength(5 << 20);
  expect(rig.logs).toEqual([]);

  const isInUse = String(await shards[0].command('PUBSUB', 'CHANNELS')).includes('tabwire');
  await shards[isInUse ? 0 : 2].kill();
  expect(await (await b.hub.waitForSession({ id: session.id })).run('0')).toHaveLength(5 << 20);
  await expectAllReach(
    [{ hub: rig.createHub({ cluster: redisCluster(second) }) }],
    ['b', 'c'.repeat(5 << 20)],
  );
});

test("a new node waits for no subscriber that is not one of its cluster's nodes", async ({ rig, redis }) => {
  const prefix = 'app[1]*';
  await nodeWithTab(rig, { url: redis.url, prefix }, 'a');
  await nodeWithTab(rig, { url: redis.url, prefix: `${prefix}:0` }, 'another cluster');
  await redis.overhear();
  const watcher = await createClient({ url: redis.url }).connect();
  rig.after(() => watcher.destroy());
  await watcher.subscribe(`${prefix}:0`, () => {});

  // Only the timer that starts the connection is run, so the node cannot join by giving up.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const hub = rig.createHub({ cluster: redisCluster({ url: redis.url, prefix }) });
  vi.advanceTimersByTime(1);
  expect(await answers(hub)).toEqual(['a']);
  vi.useRealTimers();
});

test('a new node waits for a node that is slow to answer', async ({ rig, redis }) => {
  const way = await startProxy(rig, redis.url);
  await nodeWithTab(rig, { url: way.url.replace('http', 'redis') }, 'slow');
  const heard = await redis.overhear();
  for (const pipe of way.pipes) pipe.stall('up');

  const found = answers(rig.createHub({ cluster: redisCluster({ url: redis.url }) }));
  // The new node's greeting and two of its heartbeats.
  await expect
    .poll(() => heard.filter(({ message }) => message.includes('"to":{}')).length)
    .toBeGreaterThan(2);
  for (const pipe of way.pipes) pipe.flow();
  expect(await found).toEqual(['slow']);
});

test('nodes with different tokens each warn once, and name the prefix option', async ({ rig, redis }) => {
  const heard = await redis.overhear();
  const start = (token?: string, prefix?: string) =>
    rig.hub({ cluster: redisCluster({ url: redis.url, prefix }), token });
  const production = await start('production token');
  await start('production token');
  await start();
  await start('staging token', 'staging');
  expect(rig.logs).toEqual([]);

  await start('staging token');
  await production.findSessions();
  expect(rig.logs).toEqual(Array(3).fill(expect.stringMatching(/another token.*"prefix"/)));
  expect(heard.map(({ message }) => message).join()).not.toMatch(/(production|staging) token/);
});
