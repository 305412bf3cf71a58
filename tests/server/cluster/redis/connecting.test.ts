import { once } from 'node:events';
import { connect, createServer as createTcpServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import { createSecureContext, createServer } from 'node:tls';
import { createClient, createClientPool } from 'redis';
import { expect } from 'vitest';
import { redisCluster } from 'tabwire/redis';
import { test } from '../../../support/redis.js';
import { HOST, addTls, addUser, answers, expectAllReach } from './setups.js';
import { makeCertificate, nodeWithTab, startRedis } from './setups.js';

test('TLS with a client certificate, from options or from a client', async ({ rig, redis }) => {
  const { key, cert } = await makeCertificate();
  const url = `rediss://localhost:${await addTls(redis, { key, cert })}`;
  const socket = Object.freeze({ tls: true, ca: cert, cert, key });
  const a = await nodeWithTab(rig, { client: Object.freeze({ url, socket }) }, 'a');
  const b = await nodeWithTab(rig, { client: createClient({ url, socket: { ...socket } }) }, 'b');
  await expectAllReach([a, b], ['a', 'b']);
  expect(rig.logs).toEqual([]);

  const anonymous = await rig.hub({ cluster: redisCluster({ client: { url, socket: { ca: cert } } }) });
  expect(await anonymous.findSessions()).toEqual([]);
  expect(rig.logs).toEqual([expect.stringContaining(`cannot be reached: Redis at localhost:`)]);
});

test("TLS sends the host's name as SNI, and checks the certificate", async ({ rig, redis }) => {
  // Like the front of a hosted Redis, it has no certificate for a client that names no host.
  const { key, cert } = await makeCertificate();
  const names: string[] = [];
  const front = createServer({
    SNICallback(name, done) {
      names.push(name);
      done(null, createSecureContext({ key, cert }));
    },
  });
  front.on('secureConnection', (client) => {
    const upstream = connect(redis.port, HOST).on('error', () => client.destroy());
    client.on('error', () => upstream.destroy());
    client.pipe(upstream).pipe(client);
  });
  await once(front.listen(0, HOST), 'listening');
  rig.after(() => front.close());
  const url = `rediss://localhost:${(front.address() as AddressInfo).port}`;

  await (await rig.hub({ cluster: redisCluster({ url }) })).close();
  expect(names).toContain('localhost');
  expect(rig.logs).toEqual([expect.stringMatching(/self.signed certificate/)]);

  await nodeWithTab(rig, { url: redis.url }, 'a');
  await expectAllReach([await nodeWithTab(rig, { client: { url, socket: { ca: cert } } }, 'b')], ['a', 'b']);

  await rig.hub({ cluster: redisCluster({ client: { url, socket: { ca: cert, servername: 'own.test' } } }) });
  expect(names).toContain('own.test');
});

test('a Unix socket', async ({ rig, redis }) => {
  const path = join(redis.folder, 'redis.sock');
  const { url } = await startRedis(rig, '--unixsocket', path);
  const nodes = [
    await nodeWithTab(rig, { client: { socket: { path, tls: false } } }, 'a'),
    await nodeWithTab(rig, { url }, 'b'),
  ];
  await expectAllReach(nodes, ['a', 'b']);
});

test("the app's own client is neither connected, used nor closed", async ({ rig, redis }) => {
  const idle = createClient({ url: redis.url });
  const busy = await createClient({ url: redis.url, RESP: 3, name: 'shop' }).connect();
  rig.after(() => busy.destroy());
  const nodes = [
    await nodeWithTab(rig, { client: idle }, 'a'),
    await nodeWithTab(rig, { client: busy }, 'b'),
  ];
  await expectAllReach(nodes, ['a', 'b']);

  const namedConnections = async () => (await busy.clientList()).filter(({ name }) => name === 'shop').length;
  expect(await namedConnections()).toBe(3);
  for (const { hub } of nodes) await hub.close();
  await expect.poll(namedConnections).toBe(1);
  expect(idle.isOpen).toBe(false);
});

test('credentials are asked for again when a node reconnects', async ({ rig, redis }) => {
  await addUser(redis, '+@pubsub');
  let password = 'pa55word';
  const credentials = async () => ({ username: 'app', password });
  const credentialsProvider = { type: 'async-credentials-provider', credentials } as const;
  const a = await nodeWithTab(rig, { client: { url: redis.url, credentialsProvider } }, 'a');

  await redis.command('ACL', 'SETUSER', 'app', 'resetpass', `>${(password = 'rotated')}`);
  await redis.command('CLIENT', 'KILL', 'USER', 'app');
  await expectAllReach([a, await nodeWithTab(rig, { url: redis.url }, 'b')], ['a', 'b']);
});

test.for([['+@pubsub'], ['+publish', '+subscribe']])(
  'a user with only %s may give a database number, which still keeps clusters apart',
  async (rules, { rig, redis }) => {
    const url = await addUser(redis, ...rules, 'resetchannels', '&tabwire:*');
    await nodeWithTab(rig, { url: `${url}/3` }, 'a');
    await nodeWithTab(rig, { url }, 'elsewhere');
    const client = {
      socket: { host: HOST, port: redis.port },
      username: 'app',
      password: 'pa55word',
      database: 3,
    };
    expect(await answers(rig.createHub({ cluster: redisCluster({ client }) }))).toEqual(['a']);
    expect(rig.logs).toEqual([]);
  },
);

test('a server without HELLO and PUBSUB, as behind some proxies', async ({ rig, redis }) => {
  const { url } = redis;
  await redis.kill();
  await redis.start('--rename-command', 'HELLO', '', '--rename-command', 'PUBSUB', '');
  await nodeWithTab(rig, { url }, 'a');
  expect(await answers(rig.createHub({ cluster: redisCluster({ url }) }))).toEqual(['a']);
  expect(rig.logs).toEqual([]);
});

test('a hub that closes while it is still connecting leaves no socket open', async ({ rig }) => {
  // It never answers, so the TLS handshake does not end.
  const silent = createTcpServer();
  await once(silent.listen(0, HOST), 'listening');
  rig.after(() => silent.close());
  const url = `rediss://${HOST}:${(silent.address() as AddressInfo).port}`;

  const hub = rig.createHub({
    cluster: redisCluster({ client: { url, socket: { connectTimeout: 600_000 } } }),
  });
  const [socket] = (await once(silent, 'connection')) as [Socket];
  socket.on('error', () => {}).resume();
  await hub.close();
  await expect.poll(() => socket.closed).toBe(true);
});

test('a client option that leads nowhere is refused, without showing a password', () => {
  const url = 'redis://:pa55word@host';
  const refusals: [options: object, message: string][] = [
    [{ url, client: { url } }, 'not both'],
    [{ client: url }, 'must be an object'],
    [{ client: { url: undefined, password: 'pa55word' } }, 'needs "url", "socket"'],
    [{ client: { host: 'host', port: 6379 } }, 'needs "url", "socket"'],
    [{ client: { url: 'http://:pa55word@host' } }, 'node-redis refuses'],
    [{ client: { url: '//:pa55word@host' } }, 'node-redis refuses'],
    [{ client: { rootNodes: [] } }, '"rootNodes"'],
    [{ client: { rootNodes: [url] } }, '"rootNodes"'],
    [{ client: { name: 'main', sentinelRootNodes: undefined } }, '"sentinelRootNodes"'],
    [{ client: { sentinelRootNodes: [{ host: 'host', port: 26379 }] } }, '"name"'],
    [{ client: createClientPool({ url }) }, "Pass node-redis's options"],
    [{ client: { connect() {}, options: { host: 'another library' } } }, "Pass node-redis's options"],
  ];
  for (const [options, message] of refusals) {
    const refusal = { code: 'INVALID_OPTION', message: expect.stringContaining(message) };
    expect(() => redisCluster(options)).toThrow(expect.objectContaining(refusal));
    expect(() => redisCluster(options)).not.toThrow('pa55word');
  }
});
