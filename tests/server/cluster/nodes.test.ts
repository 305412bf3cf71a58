import { randomBytes } from 'node:crypto';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { redisCluster } from 'tabwire/redis';
import { node, proxy } from '../../support/cluster.js';
import { test } from '../../support/redis.js';
import { rejection } from '../../support/rig.js';

const sizes = browser((text: string, bytes: Uint8Array) => text.length + bytes.length);

test('a broadcast is published once, whatever the number of nodes and tabs', async ({ rig, redis }) => {
  const [a, b, c] = [await node(rig, redis), await node(rig, redis), await node(rig, redis)];
  for (const hub of [a, b, b, c, c]) await a.waitForSession({ id: (await rig.open(hub)).session.id });
  const heard = await redis.overhear();
  const caughtUp = async () => {
    const mark = randomBytes(8).toString('hex');
    await redis.command('PUBLISH', 'mark', mark);
    await expect.poll(() => heard.some(({ message }) => message.includes(mark))).toBe(true);
    return heard.splice(0).map(({ message }) => message.toString('latin1'));
  };

  expect(await a.all(sizes, 'THE TEXT', Buffer.from('THE BYTES'))).toEqual(Array(5).fill(17));
  const small = (await caughtUp()).join();
  expect(small.match(/THE TEXT|THE BYTES/g)).toEqual(['THE TEXT', 'THE BYTES']);

  // A call to one tab goes to its node alone.
  await a.where({ id: b.sessions()[0]!.id }).all(sizes, 'FOR ONE', new Uint8Array());
  await expect
    .poll(() => heard.find(({ message }) => message.includes('FOR ONE'))?.channel)
    .toMatch(/^tabwire:0:./);

  // A large one goes in pieces, and still once.
  await a.all(sizes, '', new Uint8Array(5 << 20));
  expect((await caughtUp()).join().length).toBeLessThan(6 << 20);
});

test("a value far above Redis's limit for a subscriber gets across, both ways", async ({ rig, redis }) => {
  await redis.command('CONFIG', 'SET', 'client-output-buffer-limit', 'pubsub 4mb 0 0');
  const [a, b] = [await node(rig, redis), await node(rig, redis)];
  await rig.open(b);
  const bytes = randomBytes(20 << 20);
  const back = await (await a.waitForSession()).run((value: Uint8Array) => value, bytes);
  expect(bytes.equals(back)).toBe(true);
  expect(rig.logs).toEqual([]);
});

test('events and boot hooks stay on the node that holds the socket', async ({ rig, redis }) => {
  const [a, b] = [await node(rig, redis), await node(rig, redis)];
  const heard: string[] = [];
  for (const [name, hub] of Object.entries({ a, b })) {
    hub.addToBoot(server(() => heard.push(`${name} boot`)));
    for (const event of ['session', 'console', 'close'] as const)
      hub.on(event, () => heard.push(`${name} ${event}`));
  }

  await rig.open(b);
  const session = await a.waitForSession();
  await session.run(() => console.log('hello'));
  await session.close();
  expect(heard).toEqual(['b session', 'b boot', 'b console', 'b close']);
});

test('when a change resolves, a third node knows of it', async ({ rig, redis }) => {
  const [a, b, c] = [await node(rig, redis), await node(rig, redis), await node(rig, redis)];
  const { session: local } = await rig.open(b);
  const [atA, atC] = [await a.waitForSession(), await c.waitForSession()];

  await local.join('one');
  expect(atC.groups).toEqual(['one']);
  await atA.join('two');
  expect(atC.groups).toEqual(['one', 'two']);
  await a.setDebugSession(atA);
  expect(c.debugSession).toBe(atC);

  await Promise.all([b.setDebugSession(undefined), c.setDebugSession(atC)]);
  expect(new Set([a, b, c].map((hub) => hub.debugSession?.id)).size).toBe(1);
  await atA.close();
  expect(atC.connected).toBe(false);
});

test('a hub that never listens can call the tabs at once, and its last send arrives', async ({
  rig,
  redis,
}) => {
  const { session } = await rig.open(await node(rig, redis));
  const worker = rig.createHub({ cluster: redisCluster({ url: redis.url }) });
  worker.send('window.first = 1');
  expect(await worker.all('first + 1')).toEqual([2]);

  const pending = rejection((await worker.waitForSession()).run('new Promise(() => {})'));
  worker.send('document.title = "goodbye"');
  await worker.close();
  expect(await pending).toMatchObject({ code: 'SESSION_CLOSED', reason: 'shutdown' });
  await expect.poll(() => session.info.title).toBe('goodbye');

  const brief = rig.createHub({ cluster: redisCluster({ url: redis.url }) });
  brief.send('document.title = "brief"');
  await brief.close();
  await expect.poll(() => session.info.title).toBe('brief');
});

test('a tab that reconnects to another node is a new session, and the old one ends', async ({
  rig,
  redis,
}) => {
  const [a, b] = [await node(rig, redis, { resumeWindow: Infinity }), await node(rig, redis)];
  const urls = [a.url];
  const balancer = await proxy(rig, urls);
  const { session: old } = await rig.open(a, balancer.url);
  urls[0] = b.url;
  balancer.cut();
  expect(await old.closed).toBe('unloaded');
  expect((await a.waitForSession({ tabId: old.tabId })).id).toBe(b.sessions()[0]!.id);
});

test('another prefix or database is another cluster', async ({ rig, redis }) => {
  await rig.open(await node(rig, redis));
  const find = async (options: object) =>
    (await rig.hub({ cluster: redisCluster({ url: redis.url, ...options }) })).findSessions();
  expect(await find({ prefix: 'staging' })).toEqual([]);
  expect(await find({ url: `${redis.url}/1` })).toEqual([]);
  expect(await find({ url: `${redis.url}/0` })).toHaveLength(1);
});

test('stray messages on its channel are logged, and disturb nothing', async ({ rig, redis }) => {
  const [a, b] = [await node(rig, redis), await node(rig, redis)];
  await rig.open(b);
  const session = await a.waitForSession();
  for (const stray of ['', 'hello', 'null\n', '{"version":1,"from":"x","to":{"a":1}}\n', '{"version":0}\n'])
    await redis.command('PUBLISH', 'tabwire:0', stray);

  expect(await session.run('1')).toBe(1);
  expect(new Set(rig.logs)).toEqual(
    new Set([expect.stringContaining('breaks the protocol'), expect.stringContaining('another version')]),
  );
});

test('only tabwire/redis imports the redis package', async () => {
  const importsRedis = async (entry: string) => {
    const options = {
      bundle: true,
      write: false,
      metafile: true,
      platform: 'node',
      packages: 'external',
    } as const;
    const { metafile } = await build({ ...options, entryPoints: [entry] });
    return Object.values(metafile.inputs).some(({ imports }) => imports.some(({ path }) => path === 'redis'));
  };
  expect([await importsRedis('server/index.ts'), await importsRedis('server/redis.ts')]).toEqual([
    false,
    true,
  ]);
});

test('a bad address or option is refused without showing it', () => {
  const urls = [undefined, '', 'localhost:6379', 'http://:pa55word@host', 'redis://host/name'];
  for (const options of [undefined, { url: 'redis://host', prefx: 'a' }, ...urls.map((url) => ({ url }))])
    expect(() => redisCluster(options as any)).toThrow(
      expect.objectContaining({ code: 'INVALID_OPTION', message: expect.not.stringContaining('pa55word') }),
    );
});
