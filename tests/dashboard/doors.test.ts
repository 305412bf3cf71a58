import { once } from 'node:events';
import { get } from 'node:http';
import { expect } from 'vitest';
import { WebSocket as NodeSocket } from 'ws';
import { knock } from '../support/raw-tab.js';
import { test, withDashboard } from './fixtures.js';

function request(url: string, headers: Record<string, string> = {}) {
  return new Promise<{ status?: number; body: string; headers: any }>((resolve, reject) => {
    get(url, { headers }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, body, headers: response.headers });
    }).on('error', reject);
  });
}

const FILES = ['', 'main.js', 'devtools/index.html', 'devtools/core/sdk/sdk.js'];
const SOCKETS = ['feed', 'inspect/some-tab', 'picture/some-tab'];

test('the link opens every file and socket, by either name of this machine', async ({ rig }) => {
  const { link } = await withDashboard(rig);
  const { origin, port } = new URL(link);
  expect(link).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
  const byName = { host: `localhost:${port}`, origin: `http://localhost:${port}` };

  for (const headers of [{ origin }, byName]) {
    for (const path of FILES) expect((await request(link + path, headers)).status).toBe(200);
    for (const path of SOCKETS) expect(await knock(link + path, headers)).toBe(101);
  }
  for (const path of ['nothing', 'devtools/', 'devtools/..%2f..%2fpackage.json', 'feed'])
    expect((await request(link + path)).status).toBe(404);
});

test('without the secret, the Host or the Origin, every door gives the same refusal', async ({ rig }) => {
  const { hub, link } = await withDashboard(rig);

  const { origin, port } = new URL(link);
  const other = await withDashboard(rig);
  const visitors: [string, Record<string, string>][] = [
    [`${origin}/`, { origin }],
    [`${origin}//`, { origin }],
    [`${link.slice(0, -2)}/`, { origin }],
    [origin + new URL(other.link).pathname, { origin }],
    [link, { origin, host: `rebound.test:${port}` }],
    [link, { origin: `http://rebound.test:${port}`, host: `rebound.test:${port}` }],
    [link, { origin, host: '127.0.0.1' }],
    [link, { origin: hub.url }],
    [link, { origin: 'null' }],
    [link, { origin: origin.replace('http', 'https') }],
  ];

  for (const [base, headers] of visitors) {
    for (const path of [...FILES, 'nothing']) {
      const body = 'Forbidden. Open the whole link that was printed in the terminal.';
      expect(await request(base + path, headers)).toMatchObject({ status: 403, body });
    }
    for (const path of SOCKETS) expect(await knock(base + path, headers)).toBe(403);
  }
  for (const path of SOCKETS) expect(await knock(link + path)).toBe(403);
});

test('responses have a strict policy, no cookie, and keep the link from other sites', async ({ rig }) => {
  const { link } = await withDashboard(rig);
  for (const path of FILES) {
    const { headers } = await request(link + path);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(headers['referrer-policy']).toBe('no-referrer');
    expect(headers['set-cookie']).toBeUndefined();
  }
});

test('a page of another origin can use nothing, even with the link', async ({ rig }) => {
  const { link } = await withDashboard(rig);
  const page = await rig.page(await rig.site('<!doctype html><title>Other</title>'));
  const outcomes = await page.evaluate((link) => {
    const outcome = (target: EventTarget, success: string) =>
      new Promise((done) =>
        [success, 'error'].map((type) => target.addEventListener(type, () => done(type))),
      );
    return Promise.all([
      fetch(link).then(
        () => 'load',
        () => 'error',
      ),
      outcome(new WebSocket(`${link.replace('http', 'ws')}feed`), 'open'),
      outcome(Object.assign(new Image(), { src: `${link}icon.svg` }), 'load'),
    ]);
  }, link);
  expect(outcomes).toEqual(['error', 'error', 'error']);
});

test('a socket that does not speak the DevTools protocol is closed', async ({ rig }) => {
  const { link } = await withDashboard(rig);
  for (const text of ['{', 'null', '{"id":"1"}']) {
    const ws = new NodeSocket(`${link}inspect/some-tab`, { origin: new URL(link).origin });
    await once(ws, 'open');
    ws.send(text);
    expect((await once(ws, 'close')).map(String)).toEqual(['1002', 'This is not the DevTools protocol.']);
  }
});
