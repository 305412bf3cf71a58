import { expect } from 'vitest';
import { Type } from '../../shared/protocol.js';
import { distantTab } from '../support/distant.js';
import type { Pipe } from '../support/proxy.js';
import { deferred, rejection, test } from '../support/rig.js';

const STRICT = { 'content-security-policy': 'script-src http://127.0.0.1:*' };

test('under a strict policy, calls start in order although loading their code is cut', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig, {}, STRICT);
  let requests = 0;
  proxy.onRequest = ({ request }) => {
    if (request.includes('/m/') && ++requests % 2) proxy.cut();
  };
  const calls = [1, 2, 1, 3].map((n) => session.run(`(window.order ??= []).push(${n})`));
  await Promise.all(calls);
  expect(await session.run('order')).toEqual([1, 2, 1, 3]);
  expect(requests).toBeGreaterThanOrEqual(8);
});

test('under a strict policy, a request for code that never ends is made again', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig, {}, STRICT);
  let requests = 0;
  proxy.onRequest = (pipe) => {
    if (pipe.request.includes('/m/') && !requests++) pipe.stall();
  };
  expect(await session.run('1 + 1')).toBe(2);
  expect(requests).toBeGreaterThan(1);
});

test('under a strict policy, an outage that the socket has not noticed fails no call', async ({ rig }) => {
  const { proxy, session } = await distantTab(rig, {}, STRICT);
  const [socket] = proxy.sockets;
  let requests = 0;
  proxy.onRequest = (pipe) => {
    if (!pipe.request.includes('/m/')) return;
    if (++requests > 8) return socket.flow();
    socket.stall();
    pipe.cut();
  };
  expect(await session.run('1 + 1')).toBe(2);
  expect(requests).toBe(9);
});

test('under a strict policy, a call that times out while its code loads never starts', async ({ rig }) => {
  const { proxy, session, page } = await distantTab(rig, {}, STRICT);
  const request = deferred<Pipe>();
  proxy.onRequest = (pipe) => {
    pipe.stall();
    request.resolve(pipe);
  };
  await page.evaluate(`{
    const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, 'data');
    window.heard = '';
    Object.defineProperty(MessageEvent.prototype, 'data', { get() { heard += get.call(this); return get.call(this); } });
  } 0`);
  expect((await rejection(session.with({ timeout: 1000 }).run('window.ran = true'))).code).toBe('TIMEOUT');
  await expect.poll(() => page.evaluate('heard')).toContain(`[${Type.Cancel},1]`);

  const pipe = await request.promise;
  proxy.onRequest = () => {};
  pipe.flow();
  expect(await session.run('window.ran')).toBeUndefined();
});
