import { expect } from 'vitest';
import { redisCluster } from 'tabwire/redis';
import { startProxy } from '../../support/proxy.js';
import { test } from '../../support/redis.js';
import {
  HOST,
  addTls,
  addUser,
  answers,
  expectAllReach,
  failOver,
  makeCertificate,
} from '../../server/cluster/redis/setups.js';
import { nodeWithTab, startRedis, startReplica } from '../../server/cluster/redis/setups.js';

const moved = (from: number, to: number) =>
  `tabwire: Redis at ${HOST}:${from} is a replica, so this node moves to the primary at ${HOST}:${to}.`;

test('a node that a failover leaves on a replica says so, and follows it to the primary', async ({
  rig,
  redis,
}) => {
  const replica = await startReplica(rig, redis);
  await addUser(replica, '+@pubsub', '+role');
  const a = await nodeWithTab(rig, { url: await addUser(redis, '+@pubsub', '+role') }, 'a');
  await failOver(redis, replica);
  const b = await nodeWithTab(rig, { url: replica.url }, 'b');
  await expectAllReach([a, b], ['a', 'b']);
  expect(rig.logs).toEqual([moved(redis.port, replica.port)]);

  // Calls that are made while the roles change back each run once.
  const session = await a.hub.waitForSession({ id: b.tab.welcome.id });
  const calls: Promise<unknown>[] = [];
  b.calls = 0;
  const caller = setInterval(() => calls.push(session.run('0')), 20);
  try {
    await failOver(replica, redis);
    await expect.poll(() => rig.logs.slice(1)).toEqual(Array(2).fill(moved(replica.port, redis.port)));
  } finally {
    clearInterval(caller);
  }
  calls.push(session.run('0'));
  expect(await Promise.all(calls)).toEqual(Array(b.calls).fill('b'));
});

test('a node that starts on a replica of a replica has every tab at once', async ({ rig, redis }) => {
  const { url } = await startReplica(rig, await startReplica(rig, redis));
  await nodeWithTab(rig, { url: redis.url }, 'a');
  expect(await answers(rig.createHub({ cluster: redisCluster({ url }) }))).toEqual(['a']);
});

test("over TLS, a primary that is known by its IP address must have the replica's name", async ({
  rig,
  redis,
}) => {
  const certificate = await makeCertificate();
  const replica = await startRedis(rig);
  const [primaryPort, replicaPort] = [await addTls(redis, certificate), await addTls(replica, certificate)];
  await replica.command('CONFIG', 'SET', 'tls-replication', 'yes');
  await replica.command('REPLICAOF', HOST, `${primaryPort}`);

  const client = {
    url: `rediss://localhost:${replicaPort}`,
    socket: { ...certificate, ca: certificate.cert },
  };
  const nodes = [await nodeWithTab(rig, { url: redis.url }, 'a'), await nodeWithTab(rig, { client }, 'b')];
  await expectAllReach(nodes, ['a', 'b']);
});

test('a user who may not ask for the primary finds it when the address leads there', async ({
  rig,
  redis,
}) => {
  const replica = await startReplica(rig, redis);
  const url = new URL(await addUser(redis, '+@pubsub'));
  await addUser(replica, '+@pubsub');
  // Like a DNS name that is changed, the proxy sends only new connections elsewhere.
  const address = await startProxy(rig, redis.url);
  url.port = new URL(address.url).port;
  const [a, b] = [
    await nodeWithTab(rig, { url: url.href }, 'a'),
    await nodeWithTab(rig, { url: url.href }, 'b'),
  ];

  await failOver(redis, replica);
  const stranded = expect.stringMatching(/is a replica, so nodes on other servers do not hear.*NOPERM.*role/);
  await expect.poll(() => rig.logs).toEqual([stranded, stranded]);
  await expectAllReach([a, b], ['a', 'b']);

  const c = await nodeWithTab(rig, { url: replica.url }, 'c');
  address.target = replica.port;
  await expectAllReach([a, b, c], ['a', 'b', 'c']);
  expect(rig.logs.join()).not.toContain('pa55word');
});

test('nodes on a replica whose primary hangs go on with each other', async ({ rig, redis }) => {
  const { url } = await startReplica(rig, redis);
  redis.signal('SIGSTOP');
  const nodes = await Promise.all([nodeWithTab(rig, { url }, 'a'), nodeWithTab(rig, { url }, 'b')]);
  await expectAllReach(nodes, ['a', 'b']);
  expect(rig.logs[0]).toContain(`Redis at ${HOST}:${redis.port} failed (it does not answer)`);
});
