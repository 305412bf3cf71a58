import { expect } from 'vitest';
import { browser, type Tabs } from 'tabwire';
import { node, nodeProcess, passBeats, proxy, riggedNode } from '../../support/cluster.js';
import { test, type RedisServer } from '../../support/redis.js';
import { rejection, type Rig } from '../../support/rig.js';

const label = browser(() => new URLSearchParams(location.search).get('label'));
const labels = async (tabs: Pick<Tabs, 'all'>) => (await tabs.all(label)).sort();

/** Three hub processes with a tab each, labelled a, b and c. That of c falls back on b's node. */
async function threeNodes(rig: Rig, redis: RedisServer) {
  const nodes = await Promise.all([
    nodeProcess(rig, redis),
    nodeProcess(rig, redis),
    nodeProcess(rig, redis),
  ]);
  const [a, b, c] = nodes;
  const balancer = await proxy(rig, [c.url, b.url]);
  for (const [name, { url }] of Object.entries({ a, b, c: balancer })) {
    await rig.page(`${url}/?label=${name}`);
    for (const { remote } of nodes) await remote.waitForSession({ label: name });
  }
  return nodes;
}

test('every node finds and calls every tab, and groups and the debug mark span them', async ({
  rig,
  redis,
}) => {
  const [a, b, c] = await threeNodes(rig, redis);
  for (const { remote } of [a, b, c]) expect(await labels(remote)).toEqual(['a', 'b', 'c']);

  await (await a.remote.waitForSession({ label: 'b' })).join('pair');
  await (await b.remote.waitForSession({ label: 'c' })).join('pair');
  await a.remote.setDebugSession(await a.remote.waitForSession({ label: 'b' }));

  // A node that joins later has it all as soon as it listens.
  const late = await node(rig, redis);
  expect(late.sessions()).toEqual([]);
  expect(await labels(late.where({ group: 'pair' }))).toEqual(['b', 'c']);
  expect(await late.inDebugSession(label)).toBe('b');

  const lines: string[] = [];
  a.remote.on('console', (session, { text }) => lines.push(`${session.info.label} ${text}`));
  await a.remote.all(() => console.log('hello'));
  await expect.poll(() => lines.sort()).toEqual(['a hello', 'b hello', 'c hello']);
});

test('when a node is killed its calls reject, and its tabs come back through another', async ({
  rig,
  redis,
}) => {
  const [a, b, c] = await threeNodes(rig, redis);
  const here = await riggedNode(rig, redis);
  const { hub } = here;
  const old = await hub.waitForSession({ label: 'c' });
  await hub.setDebugSession(old);
  const forever = { timeout: Infinity };
  const calls = [old, (await a.remote.findSession(old.id))!].map((session) =>
    rejection(session.with(forever).run('new Promise(() => {})')),
  );

  c.child.kill('SIGKILL');
  await hub.findSessions();
  // The listing has not waited for the node to be given up.
  expect(old.connected).toBe(true);
  // One beat brings in the dead node's last messages, and seven silent ones end it.
  await passBeats(8, a, b, here);
  expect(old.connected).toBe(false);
  for (const error of await Promise.all(calls))
    expect(error).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unreachable' });

  const back = await hub.waitForSession({ tabId: old.tabId });
  expect(back.info.firstForPage).toBe(false);
  expect(hub.debugSession).toBe(back);
  expect(await labels(hub)).toEqual(['a', 'b', 'c']);
  expect(rig.logs).toEqual([expect.stringContaining('gone silent')]);
});

test('a node that was stopped for too long is given up, and joins again by itself', async ({
  rig,
  redis,
}) => {
  const [here, other] = await Promise.all([riggedNode(rig, redis), nodeProcess(rig, redis)]);
  const { hub } = here;
  await rig.open(hub, `${hub.url}/?label=here`);
  await rig.page(`${other.url}/?label=there`);
  const before = await hub.waitForSession({ label: 'there' });

  other.child.kill('SIGSTOP');
  await passBeats(8, here);
  expect(await before.closed).toBe('unreachable');
  other.child.kill('SIGCONT');
  expect(await (await hub.waitForSession({ id: before.id })).run(label)).toBe('there');
  await expect.poll(() => labels(other.remote)).toEqual(['here', 'there']);
});

test('a node that closes says so, and its process exits, with or without Redis', async ({ rig, redis }) => {
  const [hub, first, second] = await Promise.all([
    node(rig, redis),
    nodeProcess(rig, redis),
    nodeProcess(rig, redis),
  ]);
  await rig.page(first.url);
  const session = await hub.waitForSession();

  first.child.disconnect();
  expect(await session.closed).toBe('shutdown');
  expect(await first.exited).toEqual([0, null]);
  expect(rig.logs).toEqual([]);

  await redis.kill();
  second.child.disconnect();
  expect(await second.exited).toEqual([0, null]);
});
