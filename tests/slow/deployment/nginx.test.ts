import { expect } from 'vitest';
import { server } from 'tabwire';
import { nginxPath, startNginx } from './nginx.js';
import { nextSession, test } from '../../support/rig.js';

// In CI a missing nginx fails each test.
test.beforeEach(({ skip }) => skip(!nginxPath && !process.env.CI, 'nginx is not installed'));

test('the documented configuration serves the hub over TLS, under a prefix, with a token', async ({
  rig,
}) => {
  const hub = await rig.hub({ token: 'hush', hosts: ['app.test'] });
  const { url, accessLog } = await startNginx(rig, hub.url);
  const { session, page } = await rig.open(hub, `${url}/tabwire/?token=hush`);
  const size = server((bytes: Uint8Array) => bytes.length);

  expect(session.info.url).toBe(`${url}/tabwire/`);
  expect(await session.run((bytes) => size(bytes), new Uint8Array(3 << 20))).toBe(3 << 20);
  const arriving = nextSession(hub);
  await hub.restart();
  expect((await arriving).tabId).toBe(session.tabId);

  expect(
    await page.evaluate(
      'Promise.all(["./", "/other"].map(async (to) => (await fetch(to, { referrer: "" })).status))',
    ),
  ).toEqual([403, 404]);
  await expect.poll(accessLog).toContain('/other');
  expect(accessLog()).not.toContain('hush');
});

test('a strict page on another origin loads its code through the proxy', async ({ rig }) => {
  const hub = await rig.hub({ token: 'hush' });
  const { url } = await startNginx(rig, hub.url);
  const site = await rig.site(`<script src="${url}/tabwire/j?token=hush" crossorigin></script>`, {
    'content-security-policy': `default-src 'none'; script-src ${url}/tabwire/; connect-src ${url.replace('http', 'ws')}`,
  });
  expect(await (await rig.open(hub, site)).session.run((n) => n + 1, 1)).toBe(2);
});

test("the heartbeat keeps an idle socket open past the proxy's limit", async ({ rig }) => {
  let sockets = 0;
  const hub = await rig.hub({ authorize: () => ++sockets > 0, limits: { heartbeat: 600 } });
  const { url } = await startNginx(rig, hub.url, 'proxy_read_timeout 3s;');
  const { session } = await rig.open(hub, `${url}/tabwire/`);
  await session.run('new Promise((resolve) => setTimeout(resolve, 5000))');
  expect(sockets).toBe(1);
});

test('a hub whose token is unset lets nobody in through the proxy', async ({ rig, hub }) => {
  const { url } = await startNginx(rig, hub.url);
  await rig.page(await rig.site(`<script src="${url}/tabwire/j"></script>`));
  await expect.poll(() => rig.logs.join()).toContain('through a proxy');
  expect(hub.sessions()).toEqual([]);
});
