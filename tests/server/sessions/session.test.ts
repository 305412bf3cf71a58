import { EventEmitter, getEventListeners } from 'node:events';
import { expect } from 'vitest';
import { browser, currentSession, remoteExec, server, withSession } from 'tabwire';
import { deferred, nextSession, rejection, test } from '../../support/rig.js';

const title = browser(() => document.title);
const never = browser(() => new Promise(() => {}));

test('a bare call with no current session rejects, and names the ways to pick one', async ({ session }) => {
  expect(session.connected).toBe(true);
  for (const error of await Promise.all([title(), remoteExec('1')].map(rejection))) {
    expect(error.code).toBe('NO_SESSION');
    for (const way of ['hub.all', 'session.run', 'withSession']) expect(error.message).toContain(way);
  }
});

test('scopes follow their own awaits, and do not mix', async ({ rig, hub }) => {
  const sessions = [(await rig.open(hub)).session, (await rig.open(hub)).session];
  const ids = sessions.map((session) =>
    withSession(session, async () => {
      await title();
      await new Promise((resolve) => setImmediate(resolve));
      return [currentSession()?.id, await remoteExec('tabwire.id')];
    }),
  );
  expect(await Promise.all(ids)).toEqual(sessions.map(({ id }) => [id, id]));
  expect(currentSession()).toBeUndefined();
  expect(() => currentSession({ required: true })).toThrow(expect.objectContaining({ code: 'NO_SESSION' }));
  expect(withSession(sessions[0], () => currentSession({ required: true }))).toBe(sessions[0]);
  expect(() => withSession(undefined as any, () => 1)).toThrow(
    'withSession() takes a session, not undefined.',
  );
});

test('a hub that is started inside a scope does not hand that scope to its requests', async ({
  rig,
  session,
}) => {
  const inner = rig.createHub();
  inner.app.get('/who', async () => currentSession()?.id ?? 'nobody');
  const url = await withSession(session, () => inner.listen({ port: 0 }));
  expect(await (await fetch(`${url}/who`)).text()).toBe('nobody');
});

test("bind keeps a listener in its own session's scope, whoever emits", async ({ rig, hub, session }) => {
  const other = await rig.open(hub);
  const emitter = new EventEmitter();
  const heard: unknown[] = [];
  emitter.on(
    'news',
    session.bind(function (this: unknown, text) {
      heard.push(currentSession()?.id, text, this);
    }),
  );
  withSession(other.session, () => emitter.emit('news', 'hello'));
  expect(heard).toEqual([session.id, 'hello', emitter]);
});

test('calls start in the order in which they were made, in both directions', async ({ hub, session }) => {
  const order: number[] = [];
  const note = server((n: number) => void order.push(n));
  const ways = [
    (n: number) => session.send((each) => note(each), n),
    (n: number) => hub.all((each) => note(each + 0), n),
    (n: number) => session.with({ signal: new AbortController().signal }).run((each) => note(each), n),
  ];
  const calls = Array.from({ length: 300 }, (_, n) => ways[n % 3](n));
  await Promise.all(calls);
  expect(order).toEqual(calls.map((_, n) => n));
});

test('info describes the page and is kept current', async ({ rig, hub }) => {
  const url = await rig.site(`<script src="${hub.url}/j" data-label="till 3"></script><title>Shop</title>`);
  const { session, page } = await rig.open(hub, url);
  expect(session.info).toEqual({
    url: `${url}/`,
    title: 'Shop',
    userAgent: expect.stringContaining('Mozilla'),
    label: 'till 3',
    visible: true,
    firstForPage: true,
  });

  await session.run(() => void (document.title = 'By a call'));
  expect(session.info.title).toBe('By a call');
  await session.run(() => queueMicrotask(() => (document.title = 'By a framework')));
  expect(session.info.title).toBe('By a framework');
  await page.evaluate('history.pushState(null, "", "/cart")');
  await expect.poll(() => session.info.url).toBe(`${url}/cart`);
  await session.run(() => {
    document.body.innerHTML = '<form name="URL"></form>';
    history.pushState(null, '', '/paid');
  });
  expect(session.info.url).toBe(`${url}/paid`);
});

test('a reload ends the session at once, and the next one has the same tabId', async ({
  rig,
  hub,
  session,
  page,
}) => {
  const pending = rejection(session.run(never));
  session.send(never);
  session.data.user = 'ada';
  const [next] = await Promise.all([nextSession(hub), page.reload()]);

  expect(await pending).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unloaded' });
  expect(await rejection(session.run(title))).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unloaded' });
  expect([await session.closed, session.connected, hub.sessions()]).toEqual(['unloaded', false, [next]]);
  expect([next.id === session.id, next.tabId, next.info.firstForPage, next.data]).toEqual([
    false,
    session.tabId,
    true,
    {},
  ]);
  expect(rig.logs).toEqual([]);
  expect((await rig.open(hub)).session.tabId).not.toBe(session.tabId);
});

test('a call that reloads its page still gets its result', async ({ hub, session }) => {
  const next = nextSession(hub);
  expect(await session.run(() => (location.reload(), 'bye'))).toBe('bye');
  expect((await next).tabId).toBe(session.tabId);
});

test('after close() the page stays away until it is reloaded', async ({ rig, hub, session, page }) => {
  session.send(() => void (document.title = 'Goodbye'));
  await session.close();
  expect(await session.closed).toBe('closed');
  await page.waitForSelector('#tabwire-status[data-state=closed]');

  await page.evaluate('dispatchEvent(new Event("online"))');
  expect(await page.evaluate('tabwire.call("x").catch((error) => [error.reason, document.title])')).toEqual([
    'closed',
    'Goodbye',
  ]);
  expect([hub.sessions(), rig.logs]).toEqual([[], []]);
  await Promise.all([nextSession(hub), page.reload()]);
});

test('a timeout comes from with(), or else from the function, or else from the hub', async ({ rig }) => {
  const { session } = await rig.open(await rig.hub({ timeout: 300 }));
  const hasty = browser(() => new Promise(() => {}), { timeout: 20 });
  const gate = deferred<string>();
  const patient = session.with({ timeout: Infinity }).run(
    (wait) => wait(),
    () => gate.promise,
  );

  const errors = await Promise.all(
    [session.with({ timeout: 10 }).run(hasty), session.run(hasty), session.run(never)].map(rejection),
  );
  expect(errors.map((error) => `${error.code} ${/\d+ ms/.exec(error.message)}`)).toEqual([
    'TIMEOUT 10 ms',
    'TIMEOUT 20 ms',
    'TIMEOUT 300 ms',
  ]);
  gate.resolve('in the end');
  expect(await patient).toBe('in the end');
  expect(() => session.with({ timeout: -1 })).toThrow(/"timeout" of with\(\) must be milliseconds/);
});

test('a signal aborts its calls, and one that is aborted before it reaches the page does not start', async ({
  session,
}) => {
  const [outer, inner] = [new AbortController(), new AbortController()];
  const target = session.with({ signal: outer.signal });
  const calls = Array.from({ length: 50 }, () => rejection(target.run(never)));
  expect(getEventListeners(outer.signal, 'abort')).toHaveLength(1);
  calls.push(rejection(target.with({ signal: inner.signal }).run(never)));
  await session.run('0');

  calls.push(rejection(target.run('window.started = true')));
  outer.abort('enough');
  calls.push(rejection(target.run('window.started = true')));

  for (const error of await Promise.all(calls))
    expect(error).toMatchObject({ code: 'ABORTED', cause: 'enough' });
  expect(await session.run('window.started')).toBeUndefined();
});

test('send does not wait, and its failure is logged', async ({ rig, session }) => {
  expect(
    session.send(() => {
      throw new RangeError('nobody waits');
    }),
  ).toBeUndefined();
  await expect.poll(() => rig.logs).toEqual([expect.stringContaining('RangeError: nobody waits')]);
});

test('a timeout signal in a chain still aborts after a garbage collection', async ({ session }) => {
  const chained = session
    .with({ signal: new AbortController().signal })
    .with({ signal: AbortSignal.timeout(500) });
  const failure = rejection(chained.run(never));
  await session.run('0');
  globalThis.gc!();
  expect((await failure).code).toBe('ABORTED');
});
