import { expect } from 'vitest';
import { browser, currentSession, remoteExec, server } from 'tabwire';
import { deferred, nextSession, rejection, test } from '../../support/rig.js';

const note = browser(async (entry: string) => {
  await new Promise((resolve) => setTimeout(resolve));
  ((window as any).order ??= []).push(entry);
});

test('hooks run in order, each awaited, once for each new session', async ({ rig, hub }) => {
  hub.addToBoot(note, 'browser');
  hub.addToBoot(
    server((entry: string) => remoteExec((text) => (window as any).order.push(text), entry)),
    'server',
  );
  const { session } = await rig.open(hub);
  expect(await session.run('order')).toEqual(['browser', 'server']);

  const [next] = await Promise.all([nextSession(hub), hub.restart()]);
  expect([await session.closed, next.tabId, next.info.firstForPage]).toEqual([
    'restart',
    session.tabId,
    false,
  ]);
  expect(await next.run('order')).toEqual(['browser', 'server', 'browser', 'server']);
});

test('a failing hook is logged once, and the rest go on', async ({ rig, hub }) => {
  hub.addToBoot(
    server(function loadUser() {
      throw new Error('no database');
    }),
  );
  hub.addToBoot(browser(() => (null as any).x));
  hub.addToBoot(note, 'last');
  const { session } = await rig.open(hub);

  expect(await session.run('order')).toEqual(['last']);
  expect(rig.logs).toEqual([
    expect.stringMatching(/Boot hook 1 \(loadUser\) failed.*no database/),
    expect.stringMatching(/Boot hook 2 failed.*TypeError/),
  ]);
});

test('a hook must be marked, and can be removed in either way', async ({ rig, hub }) => {
  expect(() => hub.addToBoot((() => 1) as any)).toThrow(/browser\(fn\) or server\(fn\)/);
  const other = browser(() => note.local('other'));
  hub.addToBoot(note, 'removed')();
  hub.addToBoot(other);
  hub.addToBoot(note, 'kept');
  hub.removeFromBoot(other);
  expect(await (await rig.open(hub)).session.run('order')).toEqual(['kept']);
});

test('other calls do not queue behind boot, but waitForSession waits for it', async ({ rig, hub }) => {
  const [entered, gate] = [deferred(), deferred()];
  hub.addToBoot(server(() => (entered.resolve(), gate.promise)));
  let found: unknown;
  const waiting = hub.waitForSession().then((session) => (found = session));
  await rig.page(hub.url);
  await entered.promise;

  expect(await hub.all('1 + 1')).toEqual([2]);
  expect(found).toBeUndefined();
  gate.resolve();
  expect(await waiting).toBe(hub.sessions()[0]);
  expect(await hub.waitForSession()).toBe(found);
});

test('inside a boot hook, waitForSession does not wait for that very session', async ({ rig, hub }) => {
  let found: unknown;
  hub.addToBoot(server(async () => (found = await hub.waitForSession({ id: currentSession()!.id }))));
  expect((await rig.open(hub)).session).toBe(found);
});

test('waitForSession finds a session that comes to match later', async ({ hub, session }) => {
  const waiting = hub.waitForSession({ group: 'late' });
  await session.join('late');
  expect(await waiting).toBe(session);
});

test('waitForSession ends with its timeout, its signal or the hub', async ({ hub }) => {
  const controller = new AbortController();
  const waits = [{ timeout: 5 }, { signal: controller.signal }, {}].map((options) =>
    rejection(hub.waitForSession({}, options)),
  );
  controller.abort();
  await waits[0];
  await hub.close();
  expect((await Promise.all(waits)).map((error) => error.code)).toEqual([
    'TIMEOUT',
    'ABORTED',
    'SESSION_CLOSED',
  ]);
});

test('a tab that leaves during boot is no failure, and is not found', async ({ rig, hub }) => {
  const entered = deferred();
  hub.addToBoot(
    server(() => remoteExec((tell) => tell().then(() => new Promise(() => {})), entered.resolve)),
  );
  const page = await rig.page(hub.url);
  await entered.promise;
  const [session] = hub.sessions();
  await page.close();
  await session.ready;

  expect((await rejection(hub.waitForSession({}, { timeout: 20 }))).code).toBe('TIMEOUT');
  expect(rig.logs).toEqual([]);
});

test('the debug mark follows its tab through a reload', async ({ rig, hub, session, page }) => {
  await rig.open(hub);
  await hub.setDebugSession(session);
  const [next] = await Promise.all([nextSession(hub), page.reload()]);

  expect(hub.debugSession).toBe(next);
  expect(await hub.inDebugSession(() => remoteExec('tabwire.id'))).toBe(next.id);
  expect(await hub.inDebugSession(browser(() => document.title))).toBe('tabwire');
});

test('with no debug session, inDebugSession warns and skips', async ({ rig, hub }) => {
  expect(await hub.inDebugSession(() => expect.unreachable())).toBeUndefined();
  expect(rig.logs).toEqual([expect.stringContaining('setDebugSession')]);
});
