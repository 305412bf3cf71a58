import { createSentinel } from 'redis';
import { expect } from 'vitest';
import { redisCluster } from 'tabwire/redis';
import { startProxy } from '../../../support/proxy.js';
import { test } from '../../../support/redis.js';
import {
  HOST,
  addUser,
  expectAllReach,
  nodeWithTab,
  startRedis,
  startReplica,
  startSentinel,
} from './setups.js';

test('nodes find the primary, and the next one when it dies', async ({ rig, redis }) => {
  const replica = await startReplica(rig, redis);
  const [sentinel, dead] = [await startSentinel(rig, redis, replica), await startRedis(rig)];
  await dead.kill();
  for (const server of [redis, replica]) await addUser(server, '+@pubsub');
  await sentinel.command('ACL', 'SETUSER', 'asker', 'on', '>for sentinels', '+sentinel');
  await sentinel.command('ACL', 'SETUSER', 'default', '-sentinel', '+sentinel|set');
  const options = {
    name: 'main',
    sentinelRootNodes: [dead, sentinel].map(({ port }) => ({ host: HOST, port })),
    sentinelClientOptions: { username: 'asker', password: 'for sentinels' },
    nodeClientOptions: { username: 'app', password: 'pa55word', database: 2 },
  };

  // The Sentinel client of node-redis 5 does not give its settings away.
  const made = createSentinel(options);
  const isReadable = 'duplicate' in made;
  if (!isReadable) expect(() => redisCluster({ client: made })).toThrow("Pass node-redis's options");
  const a = await nodeWithTab(rig, { client: options }, 'a');
  const b = await nodeWithTab(rig, { client: isReadable ? made : options }, 'b');
  await expectAllReach([a, b], ['a', 'b']);
  expect(await redis.command('PUBSUB', 'NUMSUB', 'tabwire:2')).toEqual(['tabwire:2', 2]);
  expect(rig.logs).toEqual([]);

  await redis.kill();
  await sentinel.command(
    'SENTINEL',
    'SET',
    'main',
    'down-after-milliseconds',
    '1000',
    'failover-timeout',
    '3000',
  );
  await expect.poll(() => replica.command('PUBSUB', 'NUMSUB', 'tabwire:2')).toEqual(['tabwire:2', 2]);
  await expectAllReach([a, b], ['a', 'b']);
});

test('addresses are mapped, and an unknown name is logged', async ({ rig, redis }) => {
  const sentinel = await startRedis(rig, '--sentinel');
  await sentinel.command('SENTINEL', 'MONITOR', 'main', HOST, `${redis.port}`, '1');
  const sentinelRootNodes = [{ host: HOST, port: sentinel.port }];
  const gateway = await startProxy(rig, redis.url);
  const map = { [`${HOST}:${redis.port}`]: { host: HOST, port: Number(new URL(gateway.url).port) } };

  for (const nodeAddressMap of [map, (address: string) => map[address]])
    await rig.hub({ cluster: redisCluster({ client: { name: 'main', sentinelRootNodes, nodeAddressMap } }) });
  expect(gateway.pipes.size).toBe(4);

  await rig.hub({ cluster: redisCluster({ client: { name: 'mian', sentinelRootNodes } }) });
  expect(rig.logs).toEqual([expect.stringContaining('knows no primary named "mian"')]);
});
