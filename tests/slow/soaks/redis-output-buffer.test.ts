import { expect } from 'vitest';
import { redisCluster } from 'tabwire/redis';
import { startProxy } from '../../support/proxy.js';
import { test } from '../../support/redis.js';
import { nodeWithTab } from '../../server/cluster/redis/setups.js';

test('24 nodes each return 6 MB to one that is slow to read, and Redis holds under 8 MB for it', async ({
  rig,
  redis,
}) => {
  // By default Redis allows 8 MB for a minute and 32 MB at the most. Here it drops a subscriber at 8 MB at once.
  await redis.command('CONFIG', 'SET', 'client-output-buffer-limit', 'pubsub 8mb 0 0');
  const answer = 'x'.repeat(6e6);
  const nodes = [];
  for (let count = 0; count < 24; count++) nodes.push(await nodeWithTab(rig, { url: redis.url }, answer));
  const way = await startProxy(rig, redis.url);
  const hub = await rig.hub({ cluster: redisCluster({ url: way.url.replace('http', 'redis') }) });
  await expect.poll(async () => (await hub.findSessions()).length).toBe(24);

  // The tabs answer only when the caller has stopped reading.
  const replies: (() => void)[] = [];
  for (const { tab } of nodes) {
    const reply = tab.onMessage;
    tab.onMessage = (...args) => replies.push(() => reply(...args));
  }
  const results = hub.all('0');
  await expect.poll(() => replies.length).toBeGreaterThanOrEqual(24);
  for (const pipe of way.pipes) pipe.stall('down');
  for (const reply of replies) reply();
  for (const { tab } of nodes) await tab.settle();
  await nodes[0].hub.findSessions();
  for (const pipe of way.pipes) pipe.flow();

  expect((await results).map((result) => result === answer)).toEqual(Array(24).fill(true));
  expect(rig.logs).toEqual([]);
});
