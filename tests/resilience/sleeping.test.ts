import type { Dialog } from 'puppeteer';
import { expect } from 'vitest';
import { isFirefox } from '../support/browser.js';
import { distantTab } from '../support/distant.js';
import { startProxy, type TcpProxy } from '../support/proxy.js';
import { rejection, test } from '../support/rig.js';

const BEATING = { limits: { heartbeat: 1000 } };

/** Waits until the hub has written to the socket so many times. Three silent heartbeats would drop it. */
async function beats(proxy: TcpProxy, count: number) {
  const [{ hub }] = proxy.sockets;
  let seen = 0;
  hub.on('data', () => seen++);
  await expect.poll(() => (hub.destroyed ? Infinity : seen)).toBeGreaterThan(count);
}

test('a tab whose timers run once a minute keeps its socket busy, because the hub drives the heartbeat', async ({
  rig,
}) => {
  const hub = await rig.hub(BEATING);
  const proxy = await startProxy(rig, hub.url);
  const throttle = `for (const name of ['setTimeout', 'setInterval']) {
    const native = window[name];
    window[name] = (run, ms) => native(run, Math.max(ms, 60000));
  }`;
  const { session } = await rig.open(
    hub,
    await rig.site(`<script>${throttle}</script><script src="${proxy.url}/j"></script>`),
  );
  const [pipe] = proxy.sockets;
  const sentBefore = pipe.passed.up;

  await beats(proxy, 4);
  expect(pipe.passed.up).toBeGreaterThan(sentBefore);
  expect(await session.with({ signal: new AbortController().signal }).run('1')).toBe(1);
  expect(proxy.sockets).toEqual([pipe]);
});

test('a tab that is stuck in alert() keeps its session, and does not run what timed out meanwhile', async ({
  rig,
}) => {
  const { hub, proxy, session, page } = await distantTab(rig, BEATING);
  const shown = new Promise<Dialog>((resolve) => page.once('dialog', resolve));
  session.send('void setTimeout(() => alert("Wait"))');
  const dialog = await shown;

  expect((await rejection(session.with({ timeout: 300 }).run('window.ranAt = Date.now()'))).code).toBe(
    'TIMEOUT',
  );
  await beats(proxy, 6);
  const wokenAt = Date.now();
  expect(session.connected).toBe(true);
  await dialog.dismiss();
  // Firefox goes on taking messages during an alert, and only holds the answers back.
  expect(await session.run('window.ranAt ?? 0')).toBeLessThan(isFirefox ? wokenAt : 1);
  expect(hub.sessions()).toEqual([session]);
});

// Only Chromium can be told to freeze a page or to pause in its debugger.
test.skipIf(isFirefox)('a frozen tab does not run a call that timed out while it slept', async ({ rig }) => {
  const { hub, session, page } = await distantTab(rig, BEATING);
  const cdp = await page.createCDPSession();
  await cdp.send('Page.setWebLifecycleState', { state: 'frozen' });

  const patient = session.with({ timeout: Infinity }).run('window.patient = true');
  expect((await rejection(session.with({ timeout: 4500 }).run('window.ran = true'))).code).toBe('TIMEOUT');
  await cdp.send('Page.setWebLifecycleState', { state: 'active' });
  await patient;
  expect(await session.run('[window.patient, window.ran]')).toEqual([true, undefined]);
  expect(hub.sessions()).toEqual([session]);
});

test.skipIf(isFirefox)('a tab that is paused in the debugger keeps its socket', async ({ rig }) => {
  const { proxy, session, page } = await distantTab(rig, BEATING);
  const [pipe] = proxy.sockets;
  const cdp = await page.createCDPSession();
  await cdp.send('Debugger.enable');
  const paused = new Promise((resolve) => cdp.once('Debugger.paused', resolve));
  const result = session.run('debugger; 1');
  await paused;

  await beats(proxy, 6);
  await cdp.send('Debugger.resume');
  expect(await result).toBe(1);
  expect(proxy.sockets).toEqual([pipe]);
});
