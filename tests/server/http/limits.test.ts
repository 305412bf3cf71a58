import { expect } from 'vitest';
import { server } from 'tabwire';
import { Close, Op, Type } from '../../../shared/protocol.js';
import { distantTab } from '../../support/distant.js';
import { heapUsed } from '../../support/heap.js';
import { RawTab, knock, encodedError } from '../../support/raw-tab.js';
import { deferred, rejection, test } from '../../support/rig.js';

const MIB = 1 << 20;
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
const refusal = (code: string, option: string) => ({
  code,
  message: expect.stringContaining(`limits.${option}`),
});

test('a value over messageBytes or depth fails its own call, in either direction', async ({ rig }) => {
  const { session } = await rig.open(await rig.hub({ limits: { messageBytes: 2000, depth: 10 } }));
  const deep = `${'['.repeat(20)}${']'.repeat(20)}`;
  expect(await rejection(session.run('0', 'é'.repeat(1001)))).toMatchObject(
    refusal('TOO_LARGE', 'messageBytes'),
  );
  expect(await rejection(session.run('new Uint8Array(2001)'))).toMatchObject(
    refusal('TOO_LARGE', 'messageBytes'),
  );
  expect(await rejection(session.run('0', JSON.parse(deep)))).toMatchObject(refusal('TOO_LARGE', 'depth'));
  expect(await rejection(session.run(deep))).toMatchObject(refusal('TOO_LARGE', 'depth'));
  expect(await session.run('1')).toBe(1);
});

test('calls and handles past their limits are refused until there is room', async ({ rig }) => {
  const { session } = await rig.open(await rig.hub({ limits: { calls: 3, handles: 10 } }));
  const calls = times(3, () => session.run('1'));
  expect(await rejection(session.run('1'))).toMatchObject(refusal('OVERLOADED', 'calls'));
  await Promise.all(calls);

  const elements = (count: number) =>
    session.run((length) => Array.from({ length }, () => new Image()), count);
  const held = await elements(10);
  expect(await rejection(elements(1))).toMatchObject(refusal('OVERLOADED', 'handles'));
  for (const handle of held) handle.dispose();
  expect(await elements(10)).toHaveLength(10);
});

test('a page past limits.sessions is refused, and gets in once there is room', async ({ rig }) => {
  const hub = await rig.hub({ limits: { sessions: 1 } });
  const first = await RawTab.join(hub.url);
  expect((await rejection(RawTab.join(hub.url))).message).toBe('Closed: 1013 The hub has too many sessions.');
  expect(rig.logs).toEqual([expect.stringContaining('limits.sessions')]);

  await rig.page(hub.url);
  const resumed = await RawTab.join(hub.url, { resume: [first.welcome.secret, 0] });
  expect(resumed.welcome.id).toBe(first.welcome.id);
  resumed.ws.close(Close.Unloaded);
  await hub.waitForSession({ url: `${hub.url}/` });
});

test('senders to a tab that has stopped reading get OVERLOADED, other tabs go on, and it catches up', async ({
  rig,
}) => {
  const { hub, proxy, session } = await distantTab(rig, {
    timeout: Infinity,
    limits: { bufferedBytes: 4 * MIB },
  });
  const other = (await rig.open(hub)).session;
  const [pipe] = proxy.sockets;
  pipe.stall('down');

  const before = await heapUsed();
  const calls = times(200, (n) =>
    session.run((text) => text.length, String(n % 10).repeat(MIB)).catch((error) => error.code),
  );
  expect(await Promise.all(calls.slice(4))).toEqual(Array(196).fill('OVERLOADED'));
  expect(await other.run('1')).toBe(1);
  expect((await heapUsed()) - before).toBeLessThan(40 * MIB);

  pipe.flow();
  expect(await Promise.all(calls.slice(0, 4))).toEqual(Array(4).fill(MIB));
  expect(await session.run('1')).toBe(1);
});

test('a page whose hub has stopped reading gets OVERLOADED too', async ({ rig }) => {
  const { hub, proxy, page } = await distantTab(rig, { limits: { bufferedBytes: MIB } });
  hub.expose({ take: server(() => {}) });
  proxy.sockets[0].stall('up');
  const code =
    'Promise.race([1, 2, 3].map(() => tabwire.call("take", new Uint8Array(600000)))).catch((error) => error.code)';
  expect(await page.evaluate(code)).toBe('OVERLOADED');
  proxy.sockets[0].flow();
});

test.describe('a tab that ignores the limits', () => {
  test.beforeEach(({ rig }) => rig.leavesThingsInPage());

  test('has no more calls running than limits.calls, even if it cancels them', async ({ rig }) => {
    const hub = await rig.hub({ limits: { calls: 5 } });
    let running = 0;
    hub.expose({ hang: server(() => (running++, deferred().promise)) });
    const tab = await RawTab.join(hub.url);
    for (let count = 0; count < 20; count++) {
      tab.send([tab.nextCall(['hang'])]);
      tab.send([[Type.Cancel, tab.lastCall]]);
    }
    expect(await tab.call(['hang'])).toMatchObject(refusal('OVERLOADED', 'calls'));
    expect(running).toBe(5);
  });

  test('gets no more depth, handles or signals than they allow', async ({ rig }) => {
    const hub = await rig.hub({ limits: { handles: 10 } });
    hub.expose({ take: server(() => 'taken') });
    const tab = await RawTab.join(hub.url);
    tab.send([`[0,${++tab.lastCall},0,${Op.Exposed},0,${'['.repeat(100_000)}${']'.repeat(100_000)}]`]);
    expect(await tab.answer(1)).toMatchObject(refusal('TOO_LARGE', 'depth'));
    expect(await tab.call(['take', times(11, (id) => ['$signal', id + 1])])).toMatchObject(
      refusal('OVERLOADED', 'handles'),
    );
    expect((await tab.call(['take', times(20, (id) => ['$handle', id, '', false])])).code).toBe(
      'NOT_SERIALIZABLE',
    );
  });

  test('is closed for a message over the size limit', async ({ rig }) => {
    const hub = await rig.hub({ limits: { messageBytes: 4 * MIB } });
    const tab = await RawTab.join(hub.url);
    const [session] = hub.sessions();
    tab.send([tab.nextCall(['x'.repeat(5 * MIB)])]);
    expect(await session.closed).toBe('protocol');
  });

  test('is closed if it keeps calling and never acknowledges', async ({ rig }) => {
    const hub = await rig.hub({ limits: { bufferedBytes: 1000, messageBytes: 1000 } });
    const tab = await RawTab.join(hub.url);
    const [session] = hub.sessions();
    tab.ws.pause();
    for (let frame = 0; frame < 60; frame++) tab.send(times(1000, () => tab.nextCall([], Op.Run)));
    expect(await session.closed).toBe('overloaded');
    tab.ws.terminate();
  });

  test('cannot fill the log, nor keep the failures of others out of it', async ({ rig, hub }) => {
    hub.expose({ fail: server((text: string) => Promise.reject(new Error(text))) });
    const [noisy, quiet] = [await RawTab.join(hub.url), await RawTab.join(hub.url)];
    noisy.send(times(2000, () => noisy.nextCall(['fail', 'noise'])));
    await noisy.answer(2000);
    const { logId } = await quiet.call(['fail', 'news']);

    expect(rig.logs).toHaveLength(102);
    expect(rig.logs.slice(-2)).toEqual([expect.stringContaining('left out'), expect.stringContaining(logId)]);
  });

  test('cannot fill the log with refusals either', async ({ rig, hub }) => {
    for (let n = 0; n < 300; n++) await hub.app.inject({ url: '/', headers: { host: `${n % 150}.test` } });
    expect(rig.logs).toHaveLength(101);
  });

  test('gets a short log entry for an error that would take for ever to print', async ({ rig, hub }) => {
    hub.expose({ rethrow: server((error: unknown) => Promise.reject(error)) });
    const tab = await RawTab.join(hub.url);
    const fanOut = (first: unknown, reference: number) =>
      Object.fromEntries(times(2000, (key) => [`k${key}`, key ? ['$ref', reference] : first]));
    for (const fields of [fanOut(fanOut(fanOut(0, 3), 3), 2), { number: ['$big', 'f'.repeat(20 * MIB)] }])
      await tab.call(['rethrow', encodedError('Endless', fields)]);
    expect(rig.logs).toEqual(
      times(2, () => expect.stringMatching(/Endless\n\(The rest cannot be shown\.\)$/)),
    );
  });

  test.for<[string, unknown, string]>([
    ['emoji properties', ['$regexp', '\\p{RGI_Emoji}'.repeat(900), 'iv'], 'TOO_LARGE'],
    ['folded classes', ['$regexp', '[\\W]'.repeat(100_000), 'iv'], 'TOO_LARGE'],
    [
      'a Set whose keys collide',
      ['$set', ...times(200_000, (n) => ['$big', `${n.toString(16)}${'0'.repeat(16)}`])],
      'TOO_LARGE',
    ],
    [
      'an endless domain name',
      ['$url', `ht\ttp:///xn--${'a'.repeat(MIB)}-${'b'.repeat(MIB)}/`],
      'NOT_SERIALIZABLE',
    ],
    ['countless empty errors', times(100_000, () => encodedError('')), 'TOO_LARGE'],
  ])('is refused a value that would cost far more than its size: %s', async ([, value, code], { rig }) => {
    const hub = await rig.hub({ limits: { handles: 100, messageBytes: 8 * MIB } });
    hub.expose({ take: server(() => 'taken') });
    const tab = await RawTab.join(hub.url);
    expect((await tab.call(['take', value])).code).toBe(code);
    expect(await tab.call(['take', 1])).toEqual({ value: 'taken' });
  });

  test('cannot spread costly patterns over many small calls', async ({ hub }) => {
    hub.expose({ take: server(() => 'taken') });
    const tab = await RawTab.join(hub.url);
    tab.send(times(2000, (n) => tab.nextCall(['take', ['$regexp', `\\p{RGI_Emoji}${n}`, 'iv']])));
    await tab.answer(2000);
    expect(tab.inbox.filter(([type]) => type === Type.Result).length).toBeGreaterThan(10);
    expect(tab.inbox.filter(([type]) => type === Type.Fail).length).toBeGreaterThan(1800);
  });
});

test('large but ordinary maps, patterns and addresses pass the same guard', async ({ session }) => {
  const [map, patterns, urls] = await session.run(
    () =>
      [
        new Map(Array.from({ length: 300_000 }, (_, n) => [n % 2 ? n : `key ${n}`, n])),
        Array.from({ length: 500 }, (_, n) => new RegExp(`\\p{L}{${n}}`, 'u')),
        ['data:,', 'https://é.test/?', 'file:///'].map((start) => new URL(start + 'x'.repeat(100_000))),
      ] as const,
  );
  expect([map.size, patterns.length, urls.length]).toEqual([300_000, 500, 3]);
});

test('an address that asks for sockets too fast is refused before authorize runs, and others are not', async ({
  rig,
}) => {
  let asked = 0;
  const hub = await rig.hub({ limits: { connectionRate: 1 }, authorize: () => ++asked > 0 });
  const statuses = await Promise.all(Array.from({ length: 200 }, () => knock(`${hub.url}/ws`)));
  expect(new Set(statuses)).toEqual(new Set([101, 429]));
  expect(asked).toBe(statuses.filter((status) => status === 101).length);
  expect(asked).toBeGreaterThanOrEqual(20);
  expect(rig.logs).toEqual([expect.stringContaining('limits.connectionRate')]);

  const direct = hub.url.replace('localhost', '127.0.0.1');
  await RawTab.join(direct, {}, { localAddress: '127.0.0.2' });
  await expect.poll(() => knock(`${hub.url}/ws`), { interval: 200 }).toBe(101);
});
