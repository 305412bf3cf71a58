import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { isFirefox, isWebKit, lacksFullChromium } from '../support/browser.js';
import { nextSession, rejection, test } from '../support/rig.js';

const tag = (url: string, attributes = '') => `<script src="${url}/j" ${attributes}></script>`;

test('the tag twice gives one agent', async ({ rig, hub }) => {
  const count =
    '<script>sockets = 0; WebSocket = class extends WebSocket { constructor(...args) { super(...args); sockets++; } }</script>';
  const { session, page } = await rig.open(hub, await rig.site(count + tag(hub.url) + tag(hub.url)));
  await page.addScriptTag({ url: `${hub.url}/j?again` });
  expect(
    await session.run('[sockets, [...document.querySelectorAll("[src]")].map((tag) => tag.tabwire.id)]'),
  ).toEqual([1, Array(3).fill(session.id)]);
});

test('tags for two hubs give one agent each', async ({ rig }) => {
  const hubs = [await rig.hub(), await rig.hub()];
  hubs.forEach((hub, index) => hub.expose({ which: server(() => index) }));
  const page = await rig.page(await rig.site(hubs.map((hub) => tag(hub.url)).join('')));
  const [first, second] = await Promise.all(hubs.map((hub) => hub.waitForSession()));

  const asked = '[window, ...document.scripts].map((holder) => holder.tabwire.call("which"))';
  expect(await page.evaluate(`Promise.all(${asked})`)).toEqual([0, 0, 1]);
  expect(first.tabId).not.toBe(second.tabId);
  await first.close();
  expect(await second.run('1')).toBe(1);
});

test.for(['', 'async', 'defer'])(
  'with the tag in <head> %s, boot hooks see the whole document',
  async (attribute, { rig, hub }) => {
    hub.addToBoot(browser(() => void (document.title = document.querySelector('#last')!.textContent!)));
    let finish = () => {};
    const site = await rig.site((request, response) => {
      if (request.url === '/loaded') finish();
      if (request.url !== '/') return void response.end();
      const loaded = `onload="fetch('/loaded')"`;
      response.setHeader('content-type', 'text/html; charset=utf-8');
      response.write(`<head>${tag(hub.url, `${attribute} ${loaded}`)}</head><body>${' '.repeat(2000)}`);
      finish = () => void response.end('<p id="last">Whole</p>');
      // WebKit also holds an async script back until there is something to paint.
      if (attribute === 'defer' || (attribute === 'async' && isWebKit)) finish();
    });
    expect((await rig.open(hub, site)).session.info.title).toBe('Whole');
  },
);

test('plain HTTP on a LAN works, where the page is no secure context', async ({ rig }) => {
  const hub = await rig.hub({ token: 'lan' });
  const { session } = await rig.open(hub, `${hub.url.replace('127.0.0.1', 'laptop.test')}/?token=lan`);
  expect(await session.run('[isSecureContext, typeof crypto.randomUUID]')).toEqual([false, 'undefined']);
});

test('storage that throws is done without', async ({ rig }) => {
  const hub = await rig.hub({ origins: ['null'] });
  const site = await rig.site(tag(hub.url), { 'content-security-policy': 'sandbox allow-scripts' });
  const { session } = await rig.open(hub, site);
  expect((await rejection(session.run('sessionStorage.length'))).name).toBe('SecurityError');

  const arriving = nextSession(hub);
  await hub.restart();
  expect((await arriving).tabId).toBe(session.tabId);
});

test('a page in a legacy encoding gets text and code unchanged', async ({ rig, hub }) => {
  const agent = await (await fetch(`${hub.url}/j`)).text();
  expect(agent).toMatch(/^[\n -~]+$/);

  const html = Buffer.concat([
    Buffer.from('<title>'),
    Buffer.of(0x93, 0xfa),
    Buffer.from(`</title>${tag(hub.url)}`),
  ]);
  for (const policy of ['', `script-src ${hub.url}`]) {
    const site = await rig.site(html, {
      'content-type': 'text/html; charset=shift_jis',
      'content-security-policy': policy,
    });
    const { session } = await rig.open(hub, site);
    expect(await session.run('`${document.characterSet} ${document.title} é😀`')).toBe('Shift_JIS 日 é😀');
  }
});

test('an error with an odd name, or a faked user agent, does not end the session', async ({ rig, hub }) => {
  const errors: string[] = [];
  hub.on('pageerror', (_, error) => void errors.push(error.message));
  const fake = '<script>Object.defineProperty(navigator, "userAgent", { value: undefined })</script>';
  const { session } = await rig.open(hub, await rig.site(fake + tag(hub.url, 'crossorigin')));
  await session.run(() => void Promise.reject(Object.assign(new Error('Odd'), { name: 404 })));
  await expect.poll(() => errors).toEqual(['Odd']);
  expect(session.connected).toBe(true);
});

test.for(['close', 'reload'] as const)(
  'when the tab does a %s, pending and later calls reject at once',
  async (action, { rig }) => {
    const hub = await rig.hub({ timeout: Infinity, resumeWindow: Infinity });
    const { session, page } = await rig.open(hub);
    const pending = rejection(session.run('new Promise(() => {})'));
    await session.run('0');
    await page[action]();

    const closed = { code: 'SESSION_CLOSED', reason: 'unloaded' };
    expect(await pending).toMatchObject(closed);
    expect(await rejection(session.run('0'))).toMatchObject(closed);
  },
);

test('Back gives a new session with the same tabId', async ({ rig, hub }) => {
  rig.useFullBrowser();
  const site = await rig.site(
    `<script>onpageshow = (event) => (window.cached = event.persisted)</script>${tag(hub.url)}`,
  );
  const { session } = await rig.open(hub, site);
  const go = (source: string) => {
    const arriving = nextSession(hub);
    hub.send(`void setTimeout(() => ${source})`);
    return arriving;
  };
  await expect.poll(() => session.run('window.cached')).toBe(false);

  const away = await go('location.assign("/away")');
  const back = await go('history.back()');
  expect([away.tabId, back.tabId]).toEqual([session.tabId, session.tabId]);
  expect(await Promise.all([session.closed, away.closed])).toEqual(['unloaded', 'unloaded']);
  // Firefox keeps no page that had a socket open when it was left, and loads it afresh.
  // The Chromium from npm is a headless shell, which has no such cache at all.
  const hasCache = !isFirefox && !(await lacksFullChromium());
  if (hasCache) expect([await back.run('cached'), back.info.firstForPage]).toEqual([true, false]);
});

test('a tab that starts with a copy of sessionStorage, and a frame, get ids of their own', async ({
  rig,
  hub,
}) => {
  const { session, page } = await rig.open(hub, await rig.site(tag(hub.url)));
  const arrivalAfter = async (source: string) =>
    (await Promise.all([nextSession(hub), page.evaluate(source)]))[0];

  const copy = await arrivalAfter('sessionStorage.mark = "copied"; void (window.copy = open(location.href))');
  expect(await copy.run('sessionStorage.mark')).toBe('copied');
  const frame = await arrivalAfter('document.body.innerHTML = `<iframe src="/frame"></iframe>`');
  expect(new Set([session, copy, frame].map(({ tabId }) => tabId)).size).toBe(3);
  expect(await hub.all('1')).toEqual([1, 1, 1]);

  await page.evaluate('copy.close()');
  await copy.closed;
  const [reloaded] = await Promise.all([nextSession(hub), page.reload()]);
  expect(reloaded.tabId).toBe(session.tabId);
});
