import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { WebSocketServer } from 'ws';
import { isFirefox } from '../support/browser.js';
import { welcomed } from '../support/distant.js';
import { startProxy } from '../support/proxy.js';
import { nextSession, test, type Rig } from '../support/rig.js';

/**
 * A page that notes each wait of the agent's and cuts it short. Browsers slow down a page whose sockets keep
 * failing, so while `down` is set its sockets and requests fail without reaching the network. The agent would go
 * around an ordinary wrapper of a function, but takes a proxy for the function itself.
 */
const HURRIED = `<script>
  const [later, Socket, request] = [setTimeout, WebSocket, fetch];
  Object.assign(window, { waits: [], sockets: 0, down: false });
  const spy = (original, fake) => new Proxy(original, { apply: (_, __, args) => fake(...args) });
  // The time limits of the page's load and of a request are no waits between attempts.
  const isRetry = (ms) => document.readyState !== 'loading' && ms !== 5000 && ms < 60000;
  setTimeout = spy(later, (run, ms) => (isRetry(ms) ? (waits.push(ms), later(run)) : later(run, ms)));
  fetch = spy(request, (...args) => (down ? Promise.reject(new TypeError()) : request(...args)));
  WebSocket = function (...args) {
    sockets++;
    if (!down) return new Socket(...args);
    const socket = { close() {} };
    later(() => socket.onclose?.({ code: 1006 }));
    return socket;
  };
</script>`;

async function hurriedTab(rig: Rig) {
  const hub = await rig.hub();
  const proxy = await startProxy(rig, hub.url);
  const tab = await rig.open(hub, await rig.site(`${HURRIED}<script src="${proxy.url}/j"></script>`));
  await welcomed(tab.page);
  return { hub, proxy, ...tab };
}

const waitsOf = (page: Page) => page.evaluate('waits') as Promise<number[]>;
const sum = (numbers: number[]) => numbers.reduce((total, n) => total + n, 0);

test('while the hub is down for minutes, the page retries with jitter, at most 5 s apart', async ({
  rig,
}) => {
  const { proxy, page, session } = await hurriedTab(rig);
  await page.evaluate('down = true');
  proxy.cut();
  await expect.poll(async () => sum(await waitsOf(page))).toBeGreaterThan(300_000);

  const [waits, sockets] = (await page.evaluate('down = false; [[...waits], sockets]')) as [number[], number];
  expect(waits[0]).toBeLessThanOrEqual(50);
  expect(Math.max(...waits)).toBeLessThanOrEqual(5000);
  expect(Math.min(...waits.slice(7))).toBeGreaterThanOrEqual(2500);
  expect(new Set(waits.slice(7)).size).toBeGreaterThan(20);
  // Firefox holds a socket back for longer after each that has failed, so there most attempts are plain requests.
  if (isFirefox) expect(sockets).toBeLessThan(waits.length / 4);
  else expect(sockets).toBeGreaterThanOrEqual(waits.length);
  expect(await session.run('1')).toBe(1);
});

test('the back-off grows while sockets are accepted and then closed, and resets after a full handshake', async ({
  rig,
}) => {
  const { hub, proxy, page, session } = await hurriedTab(rig);
  const rude = new WebSocketServer({ port: 0, host: '127.0.0.1' });
  rude.on('connection', (ws) => ws.once('message', () => ws.close(1013)));
  rig.after(() => rude.close());
  await once(rude, 'listening');

  proxy.target = (rude.address() as AddressInfo).port;
  proxy.cut();
  await expect.poll(async () => (await waitsOf(page)).length).toBeGreaterThan(10);
  expect(Math.min(...(await waitsOf(page)).slice(7))).toBeGreaterThanOrEqual(2500);

  proxy.target = Number(new URL(hub.url).port);
  proxy.cut();
  await session.run('waits.length = 0');
  const arriving = nextSession(hub);
  await hub.restart();
  await arriving;
  expect((await waitsOf(page))[0]).toBeLessThanOrEqual(50);
});

test('a socket that the policy blocks gives one hint in the console, with no token in it', async ({
  rig,
}) => {
  const hub = await rig.hub({ token: 'hush' });
  const listen = '<script>hints = []; console.warn = (line) => hints.push(line)</script>';
  const site = await rig.site(`${HURRIED}${listen}<script src="${hub.url}/j?token=hush"></script>`, {
    'content-security-policy': "connect-src 'none'",
  });
  const page = await rig.page(site);
  await expect.poll(async () => (await waitsOf(page)).length).toBeGreaterThan(5);

  const hints = (await page.evaluate('hints')) as string[];
  expect(hints).toEqual([expect.stringMatching(/HTTPS.*connect-src.*local network/)]);
  expect(hints[0]).not.toContain('hush');
  expect(hub.sessions()).toEqual([]);
});

test('a socket that is refused as it is made, as for mixed content, gives the same hint', async ({
  rig,
  hub,
}) => {
  const block = `<script>
    hints = []; console.warn = (line) => hints.push(line);
    WebSocket = function () { throw new DOMException('Insecure', 'SecurityError'); };
  </script>`;
  const page = await rig.page(await rig.site(`${HURRIED}${block}<script src="${hub.url}/j"></script>`));
  await expect.poll(async () => (await waitsOf(page)).length).toBeGreaterThan(10);
  expect(await page.evaluate('hints')).toEqual([expect.stringContaining('an HTTPS page needs an HTTPS hub')]);
});
