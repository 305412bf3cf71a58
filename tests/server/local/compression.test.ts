import { randomBytes } from 'node:crypto';
import zlib from 'node:zlib';
import { expect, vi } from 'vitest';
import { browser } from 'tabwire';
import { startProxy } from '../../support/proxy.js';
import { RawTab, hello } from '../../support/raw-tab.js';
import { test } from '../../support/rig.js';

const echo = browser((value: any) => value);
const rows = Array.from({ length: 10_000 }, (_, id) => ({ id, name: `Row ${id}`, active: id % 2 === 0 }));

test('large frames are compressed in both directions, and arrive whole', async ({ rig }) => {
  const hub = await rig.hub({ compress: true });
  const proxy = await startProxy(rig, hub.url);
  const { session } = await rig.open(hub, proxy.url);
  const { passed } = proxy.sockets[0];

  expect(await session.run(echo, rows)).toEqual(rows);
  const zeros = new Uint8Array(1 << 20);
  expect(Buffer.compare(await session.run(echo, zeros), zeros)).toBe(0);
  expect(Math.max(passed.up, passed.down)).toBeLessThan(JSON.stringify(rows).length / 4);

  const noise = randomBytes(1 << 20);
  const calls = [session.run(echo, noise), session.run(echo, rows), session.run(echo, 1)];
  proxy.sockets[0].allowance.down = 500_000;
  const [bytes, ...others] = await Promise.all(calls);
  expect([Buffer.compare(bytes, noise), ...others, proxy.cuts]).toEqual([0, rows, 1, 1]);
});

test('small frames and bytes that would not shrink are sent as they are', async ({ rig }) => {
  const hub = await rig.hub({ compress: true });
  const tab = await RawTab.join(hub.url);
  const wire: Buffer[] = [];
  (tab.ws as any)._socket.prependListener('data', (chunk: Buffer) => wire.push(Buffer.from(chunk)));
  const noise = randomBytes(100_000);
  for (const value of ['small and plain', noise, 'large '.repeat(1000)])
    await Promise.all([hub.sessions()[0].run('0', value), tab.reply(0)]);

  const sent = Buffer.concat(wire);
  expect([
    sent.includes('small and plain'),
    sent.includes(noise),
    sent.includes('large large large'),
  ]).toEqual([true, true, false]);
});

test.for([
  [undefined, {}, ''],
  [undefined, { 'x-forwarded-for': '203.0.113.7' }, 'permessage-deflate'],
  [undefined, { host: 'tunnel.example' }, 'permessage-deflate'],
  [true, {}, 'permessage-deflate'],
  [true, { 'user-agent': 'Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 Version/15.2 Safari/605.1.15' }, ''],
  [true, { 'user-agent': 'Mozilla/5.0 (iPhone; CPU iPhone OS 15_3_1 like Mac OS X) CriOS/98.0' }, ''],
  [
    true,
    { 'user-agent': 'Mozilla/5.0 (iPhone; CPU iPhone OS 15_4 like Mac OS X) Version/15.4' },
    'permessage-deflate',
  ],
  [false, { 'x-forwarded-for': '203.0.113.7' }, ''],
] as const)(
  'with compress: %s, a socket with the headers %j has the extensions "%s"',
  async ([compress, headers, expected], { rig }) => {
    const hub = await rig.hub({ compress, authorize: () => true });
    expect((await RawTab.join(hub.url, {}, { headers })).ws.extensions).toBe(expected);
  },
);

test('an idle socket holds no zlib context', async ({ rig }) => {
  const inflaters = vi.spyOn(zlib, 'createInflateRaw');
  const deflaters = vi.spyOn(zlib, 'createDeflateRaw');
  rig.after(() => vi.restoreAllMocks());
  const { session } = await rig.open(await rig.hub({ compress: true }));
  expect(await Promise.all([session.run(echo, rows), session.run(echo, rows)])).toEqual([rows, rows]);

  for (const { mock } of [inflaters, deflaters]) {
    expect(mock.results).not.toEqual([]);
    await expect.poll(() => mock.results.every(({ value }) => value.destroyed)).toBe(true);
  }
});

test('a message is judged by its inflated size, before and after the hello', async ({ rig }) => {
  const hub = await rig.hub({ compress: true, limits: { messageBytes: 4 << 20 } });
  const early = await RawTab.connect(hub.url);
  early.ws.send(hello({ padding: ' '.repeat(200_000) }));
  expect((await early.closed)[0]).toBe(1009);

  const late = await RawTab.join(hub.url);
  expect(await late.call([' '.repeat(200_000)], 0)).toMatchObject({ code: 'FORBIDDEN' });
  const [session] = hub.sessions();
  late.answersPings = false;
  // The message never ends, so only a limit that applies while it is inflated can refuse it.
  late.ws.send(' '.repeat(5 << 20), { fin: false });
  expect([(await late.closed)[0], await session.closed]).toEqual([1009, 'protocol']);
});
