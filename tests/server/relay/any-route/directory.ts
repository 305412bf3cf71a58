import { expect } from 'vitest';
import { currentSession, server } from 'tabwire';
import { deferred, nextSession, rejection } from '../../../support/rig.js';
import type { RouteTests } from '../../../support/routes.js';

class User {
  name = 'Ada';
  save = () => {};
}

export const directory: RouteTests = (test) => {
  test('a session is one object, whose info and auth are kept current', async ({ far }) => {
    const plain = { since: new Date(5), roles: new Set(['admin']) };
    const authorize = () => ({ ...plain, user: new User(), key: { toJSON: () => 'abc' } });
    const { hub, tabs, open } = await far({ authorize });
    const { session, local } = await open(`${hub.url}/?label=phone`);

    expect(session).not.toBe(local);
    expect(JSON.stringify(session)).toBe(JSON.stringify(local));
    expect(await tabs.findSession(local.id)).toBe(session);
    expect(await tabs.findSessions({ label: 'other' })).toEqual([]);
    expect(session.auth).toMatchObject({ ...plain, user: { name: 'Ada' } });

    const { auth } = session;
    await session.run(() => void (document.title = 'changed'));
    expect(session.info.title).toBe('changed');
    expect(session.auth).toBe(auth);
  });

  test('a session is listed while it boots, and waited for until it is ready', async ({ far, rig }) => {
    const { hub, tabs } = await far();
    const [started, gate] = [deferred(), deferred()];
    hub.addToBoot(server(() => (started.resolve(), gate.promise)));
    let isFound = false;
    const found = tabs.waitForSession().finally(() => (isFound = true));

    await rig.page(hub.url);
    await started.promise;
    await expect.poll(() => tabs.findSessions()).toHaveLength(1);
    expect(await tabs.all('1')).toEqual([1]);
    expect(isFound).toBe(false);
    gate.resolve();
    await (
      await found
    ).ready;
  });

  test('join, leave and close act at once, and resolve when the other end knows', async ({ far }) => {
    const { tabs, open } = await far();
    const { session, local } = await open();

    const joined = session.join('a');
    expect(session.groups).toEqual(['a']);
    expect(await tabs.where({ group: 'a' }).all('1')).toEqual([1]);
    await joined;
    expect(local.groups).toEqual(['a']);

    await local.join('b');
    expect(await tabs.findSessions({ group: 'b' })).toEqual([session]);
    await Promise.all([session.leave('a'), session.join('c'), session.leave('c')]);
    expect([session.groups, local.groups]).toEqual([['b'], ['b']]);
    expect(await rejection(session.join(''))).toMatchObject({ code: 'INVALID_ARGUMENTS' });

    const closing = session.close();
    expect(session.connected).toBe(false);
    await closing;
    expect(local.connected).toBe(false);
    expect([await session.closed, await local.closed]).toEqual(['closed', 'closed']);
    expect(await tabs.findSessions()).toEqual([]);
  });

  test('the debug mark is shared both ways, and follows a reload that ends pending calls', async ({
    far,
  }) => {
    const { hub, tabs, open } = await far();
    const { session, local, page } = await open();
    await tabs.setDebugSession(session);
    await expect.poll(() => hub.debugSession).toBe(local);

    const pending = rejection(session.run('new Promise(() => {})'));
    const [next] = await Promise.all([nextSession(hub), page.reload()]);
    expect(await pending).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unloaded' });
    await tabs.waitForSession({ id: next.id });
    expect(await tabs.inDebugSession(() => currentSession()!.id)).toBe(next.id);

    await hub.setDebugSession(undefined);
    await tabs.findSessions();
    expect(tabs.debugSession).toBeUndefined();
  });
};
