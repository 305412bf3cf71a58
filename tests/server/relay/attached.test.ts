import { expect } from 'vitest';
import { browser, browserValue, connect, currentSession, ui } from 'tabwire';
import { SECRET, attach, attachToTab } from '../../support/attach.js';
import { proxy, startProcess } from '../../support/cluster.js';
import { rejection, test, type Rig } from '../../support/rig.js';
import { Person } from '../../ui-kit/person.js';

const counter = browserValue(0);
const count = browser(() => ++counter.value);

/** A tab, and an attached process whose connection passes through a proxy. */
async function throughProxy(rig: Rig, limits = {}) {
  const hub = await rig.hub({ control: { secret: SECRET }, limits });
  const way = await proxy(rig, [hub.url]);
  const { session: local } = await rig.open(hub);
  const remote = await connect(way.url, { secret: SECRET, logger: rig.logger });
  rig.after(() => remote.close());
  return { way, remote, local, session: await remote.waitForSession() };
}

test('all four events reach an attached process, in the scope of their session', async ({ rig }) => {
  const { hub, remote } = await attach(rig);
  const heard: unknown[] = [];
  remote.on('session', (session) => heard.push(['session', currentSession() === session]));
  remote.on('console', (_, message) => heard.push(message));
  remote.on('pageerror', (_, error) => heard.push([error.name, error.stack!.includes('attached.test.ts')]));
  remote.on('close', (_, reason) => heard.push(reason));

  const { session: local } = await rig.open(hub);
  const session = await remote.waitForSession();
  await session.run(() => {
    console.warn('careful', 1);
    setTimeout(() => {
      throw new TypeError('uncaught');
    });
  });
  await expect.poll(() => heard).toHaveLength(3);
  await local.close();
  await session.closed;
  expect(heard).toEqual([
    ['session', true],
    { level: 'warn', text: 'careful 1' },
    ['TypeError', true],
    'closed',
  ]);
});

test("a page's console is touched only while some process listens", async ({ rig }) => {
  const { hub, remote, session, local } = await attachToTab(rig);
  const isWatched = 'console.log !== (window.original ??= console.log)';
  expect(await session.run(isWatched)).toBe(false);

  const stop = remote.on('console', () => {});
  hub.on('console', () => {})();
  expect(await session.run(isWatched)).toBe(true);
  stop();
  expect(await session.run(isWatched)).toBe(false);

  remote.on('console', () => {});
  expect(await session.run(isWatched)).toBe(true);
  await remote.close();
  await expect.poll(() => local.run(isWatched)).toBe(false);
});

test.for(['is killed', 'closes'])('when the process %s, the tabs drop what it held', async (how, { rig }) => {
  const hub = await rig.hub({ control: { secret: SECRET } });
  const { session } = await rig.open(hub);
  const { child, exited } = await startProcess(rig, './attached-process.js', hub.url, SECRET);
  expect(await session.run('callback()')).toBe(child.pid);

  if (how === 'closes') child.disconnect();
  else child.kill('SIGKILL');
  expect((await exited)[0]).toBe(how === 'closes' ? 0 : null);
  await expect.poll(() => session.run('signal.aborted')).toBe(true);
  expect(await session.run('callback().catch((error) => error.code)')).toBe('SESSION_CLOSED');
});

test("when the process goes its dialogs close, and the hub's own stay", async ({ rig }) => {
  const { remote, session, local, page } = await attachToTab(rig);
  const person = new Person(page);
  const own = await person.sees(local, () => ui.confirm('From the hub'));
  const far = await person.sees(session, () => ui.confirm('From afar'));

  const failure = rejection(far.answer);
  await remote.close();
  expect(await failure).toMatchObject({ code: 'SESSION_CLOSED' });
  await expect.poll(() => person.count()).toBe(1);
  await person.press('OK');
  expect(await own.answer).toBe(true);
});

test('a connection that goes silent is ended at both ends', async ({ rig }) => {
  const { way, remote, local, session } = await throughProxy(rig, { heartbeat: 1000 });
  await session.run(
    (signal: unknown) => void Object.assign(window, { signal }),
    new AbortController().signal,
  );
  way.hold('server');
  way.hold('client');

  const error = await rejection(session.with({ timeout: Infinity }).run('1'));
  expect(error).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unreachable' });
  await remote.closed;
  await expect.poll(() => local.run('signal.aborted')).toBe(true);
});

test('a call that is given up on its way to the hub does not start', async ({ rig }) => {
  const { way, session } = await throughProxy(rig);
  await session.run(count);

  way.hold('server');
  const call = rejection(session.with({ timeout: 300 }).run(count));
  await new Promise(setImmediate);
  // This keeps the call and its withdrawal from reaching the hub in one read.
  session.send((text: string) => text.length, 'x'.repeat(8 << 20));
  expect(await call).toMatchObject({ code: 'TIMEOUT' });
  way.release('server');
  expect(await session.run(count)).toBe(2);
});

test('a process that does not read loses its channel, and the tab keeps its session', async ({ rig }) => {
  const { way, local, session } = await throughProxy(rig, { bufferedBytes: 1 << 20, messageBytes: 1 << 20 });
  const keep = (callback: unknown) => new Promise(() => Object.assign(window, { callback }));
  const pending = rejection(session.run(keep, () => {}));
  await session.run('0');

  way.hold('client');
  const flood = `(async () => {
    let code;
    const note = (error) => { if (error.code !== 'OVERLOADED') code = error.code; };
    while (!code) {
      callback('x'.repeat(5e5)).catch(note);
      await new Promise((resolve) => setTimeout(resolve));
    }
    return code;
  })()`;
  expect(await local.run(flood)).toBe('SESSION_CLOSED');
  way.release('client');
  expect(await pending).toMatchObject({ code: 'OVERLOADED' });
  expect(await session.run('1')).toBe(1);
});

test('a stopped process does not hold up the hub', async ({ rig }) => {
  const { way, local, remote } = await throughProxy(rig, { heartbeat: 600_000 });
  way.hold('client');
  await local.join('a');
  way.release('client');
  await remote.waitForSession({ group: 'a' });
});

test('a stall of this process does not make a search miss what was on its way', async ({ rig }) => {
  const { local, remote, session } = await attachToTab(rig);
  const found = remote.findSessions({ group: 'a' });
  const joined = local.join('a');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
  expect(await found).toEqual([session]);
  await joined;
});

test('an auth that cannot travel is logged, and its session is still listed', async ({ rig }) => {
  const { session } = await attachToTab(rig, { authorize: () => ({ id: Symbol('id') }) });
  expect(session.auth).toBeUndefined();
  expect(rig.logs).toEqual([expect.stringContaining('session.auth.id')]);
});
