import { expect } from 'vitest';
import { browser, browserValue, server, ui } from 'tabwire';
import { distantTab } from '../support/distant.js';
import type { Pipe } from '../support/proxy.js';
import { deferred, nextSession, rejection, test } from '../support/rig.js';

test('handles, callbacks, streams and signals carry on after a cut', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig);
  const cut = async () => {
    const restore = proxy.goDown();
    await expect.poll(() => session.connected).toBe(false);
    restore();
  };
  async function* numbers() {
    yield* [1, 2, 3];
  }
  const controller = new AbortController();
  const element = await session.run(() => document.createElement('p'));
  const stream = await session.run(
    async function* (source: AsyncIterable<number>, double: (n: number) => unknown, signal: AbortSignal) {
      for await (const n of source) yield [await double(n), signal.aborted];
    },
    numbers(),
    (n: number) => (proxy.cut(), n * 2),
    controller.signal,
  );

  const items = [];
  for await (const item of stream) {
    items.push(item);
    await cut();
    controller.abort();
  }
  expect(items).toEqual([
    [2, false],
    [4, true],
    [6, true],
  ]);
  expect(await element.get('tagName')).toBe('P');
  element.dispose();
});

test('an open dialog survives a cut, and so does an answer that is given while the socket is down', async ({
  rig,
}) => {
  const { proxy, session, page } = await distantTab(rig);
  const answer = session.run(ui.modalDialog, 'New member', 'Who is joining?', { fields: { name: 'Name' } });
  const input = (await page.waitForSelector('pierce/input[name=name]', { visible: true }))!;
  await input.type('A');
  proxy.cut();
  await session.run('0');

  const restore = proxy.goDown();
  await expect.poll(() => page.evaluate('tabwire.connected')).toBe(false);
  await input.type('da\n');
  restore();
  expect(await answer).toEqual({ name: 'Ada' });
});

test.for(['up', 'down'] as const)(
  'a large value that is cut on its way %s arrives whole',
  async (direction, { rig }) => {
    const { proxy, session } = await distantTab(rig);
    const value = {
      text: '+😀é'.repeat(200_000),
      bytes: Uint8Array.from({ length: 1_500_000 }, (_, n) => n % 251),
    };
    const allowances = [2_000_000];
    proxy.sockets[0].allowance[direction] = 700_000;
    proxy.onRequest = (pipe) => (pipe.allowance[direction] = allowances.pop() ?? Infinity);

    const echo = await session.run((copy) => copy, value);
    expect([echo.text === value.text, Buffer.compare(echo.bytes, value.bytes), proxy.cuts]).toEqual([
      true,
      0,
      2,
    ]);
  },
);

test('when a proxy stops forwarding, both ends notice and the session resumes', async ({ rig }) => {
  const { hub, proxy, session, page } = await distantTab(rig, { limits: { heartbeat: 200 } });
  proxy.refusing = true;
  for (const pipe of proxy.sockets) pipe.stall();
  const result = session.run('1 + 1');

  await expect.poll(() => session.connected).toBe(false);
  await expect.poll(() => page.evaluate('tabwire.connected')).toBe(false);
  proxy.refusing = false;
  expect(await result).toBe(2);
  expect(hub.sessions()).toEqual([session]);
});

test('a half-open socket is replaced, and its late bytes and close change nothing', async ({ rig }) => {
  const { hub, proxy, session, page } = await distantTab(rig, { limits: { heartbeat: 1e6 } });
  let runs = 0;
  hub.expose({ count: server(() => ++runs) });
  const [old] = proxy.sockets;
  const late: Buffer[] = [];
  old.page.removeAllListeners('data').on('data', (chunk) => late.push(chunk));

  const answer = page.evaluate('tabwire.call("count")');
  await expect.poll(() => late.length).toBeGreaterThan(0);
  old.stall();
  old.page.destroy();
  expect(await answer).toBe(1);

  // A close frame with the code for "unloaded".
  await new Promise<void>((resolve) =>
    old.hub.end(Buffer.concat([...late, Buffer.of(0x88, 0x82, 0, 0, 0, 0, 0x0f, 0xa2)]), resolve),
  );
  expect(await session.run('tabwire.call("count")')).toBe(2);
  expect(hub.sessions()).toEqual([session]);
});

test('a download that takes many heartbeats is not taken for a dead socket', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig, { limits: { heartbeat: 700 } });
  const [pipe] = proxy.sockets;
  // 64 kB at a time, for about four seconds.
  pipe.hub.on('data', () => {
    pipe.hub.pause();
    setTimeout(() => pipe.hub.resume(), 30);
  });
  expect(await session.run((text) => text.length, 'x'.repeat(8 << 20))).toBe(8 << 20);
  expect(proxy.sockets).toEqual([pipe]);
});

test('calls that are given up while the socket is down never start', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig);
  const ran = browserValue<string[]>([]);
  const note = browser((name: string) => ran.value.push(name));
  const controller = new AbortController();
  const restore = proxy.goDown();

  const timedOut = rejection(session.with({ timeout: 100 }).run(note, 'timed out'));
  const aborted = rejection(session.with({ signal: controller.signal }).run(note, 'aborted'));
  session.send(note, 'kept');
  expect((await timedOut).code).toBe('TIMEOUT');
  controller.abort();
  expect((await aborted).code).toBe('ABORTED');
  restore();
  expect(await session.run(() => ran.value)).toEqual(['kept']);
});

test('a call that is held up behind the welcome, and times out there, never starts', async ({ rig }) => {
  const { proxy, session, page } = await distantTab(rig);
  const held = deferred<Pipe>();
  proxy.onRequest = (pipe) => pipe.hub.once('data', () => (pipe.stall('down'), held.resolve(pipe)));
  proxy.cut();
  const pipe = await held.promise;
  await expect.poll(() => pipe.hub.readableLength).toBeGreaterThan(0);

  expect((await rejection(session.with({ timeout: 1000 }).run('window.ran = true'))).code).toBe('TIMEOUT');
  pipe.flow();
  await session.run('0');
  expect(await page.evaluate('window.ran')).toBeUndefined();
});

test('after resumeWindow both ends give up, and nothing is replayed into the new session', async ({
  rig,
}) => {
  const { hub, proxy, session, page } = await distantTab(rig, { resumeWindow: 1500 });
  let runs = 0;
  hub.expose({ count: server(() => ++runs) });
  proxy.sockets[0].stall();
  await page.evaluate('window.outcome = tabwire.call("count").catch((error) => error.reason); 0');
  const pending = rejection(session.run('window.ran = true'));
  const restore = proxy.goDown();
  proxy.sockets[0].flow();

  expect(await pending).toMatchObject({ code: 'SESSION_CLOSED', reason: 'expired' });
  expect(await page.evaluate('outcome')).toBe('expired');
  const arriving = nextSession(hub);
  restore();
  const next = await arriving;
  expect([next.tabId, await next.run('window.ran'), runs]).toEqual([session.tabId, undefined, 0]);
});

test('a page that was dismissed while it had no socket stays away', async ({ rig }) => {
  const { hub, proxy, session, page } = await distantTab(rig);
  const restore = proxy.goDown();
  await expect.poll(() => session.connected).toBe(false);
  await session.close();
  const outcome = page.evaluate('tabwire.call("any").catch((error) => error.reason)');
  restore();
  expect(await outcome).toBe('closed');
  expect(hub.sessions()).toEqual([]);
});
