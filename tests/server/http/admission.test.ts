import { fastify } from 'fastify';
import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect } from 'vitest';
import { browser } from 'tabwire';
import { RawTab, hello, knock } from '../../support/raw-tab.js';
import { deferred, rejection, test } from '../../support/rig.js';

const TOKEN = 'sé cret/+&0123456789';
const QUERY = `?token=${encodeURIComponent(TOKEN)}`;
const asProtocol = (token: string) => [`token.${Buffer.from(token).toString('hex')}`];

describe('with no configuration', () => {
  test.for(['http://localhost:3000', 'https://127.0.0.1', 'http://[::1]:8080', 'http://app.localhost'])(
    'the loopback origin %s is admitted',
    async (origin, { hub }) => {
      expect(await knock(`${hub.url}/ws`, { origin })).toBe(101);
    },
  );

  test.for([
    'https://other.test',
    'null',
    '',
    'file://',
    'http://localhost.other.test',
    'http://127.0.0.1.other.test',
    'http://notlocalhost',
    'http://localhost@other.test',
    'http://other.test/localhost',
    'http://192.0.2.7',
    'http://0.0.0.0:7500',
    'chrome-extension://localhost',
  ])('the origin %j is refused before the upgrade', async (origin, { rig, hub }) => {
    const ws = `${hub.url}/ws`;
    expect(await knock(ws, { Origin: origin })).toBe(403);
    expect(rig.logs).toEqual([expect.stringContaining('the origins option')]);
  });

  test.for(['rebound.test', 'localhost.rebound.test:7500', '192.0.2.7'])(
    'the Host %s gets no socket and no page',
    async (host, { rig, hub }) => {
      expect(await knock(`${hub.url}/ws`, { host, origin: `http://${host}` })).toBe(403);
      expect((await hub.app.inject({ url: '/', headers: { host } })).statusCode).toBe(403);
      expect(rig.logs[0]).toContain('token or authorize');
    },
  );

  test.for(['forwarded', 'x-forwarded-for', 'x-forwarded-port', 'x-real-ip', 'via', 'cf-connecting-ip'])(
    'a request with the header %s is refused, since a proxy makes everybody look local',
    async (name, { rig, hub }) => {
      expect(await knock(`${hub.url}/ws`, { [name]: '127.0.0.1' })).toBe(403);
      expect(rig.logs[0]).toContain('through a proxy');
    },
  );

  test('a peer on another machine is refused', async ({ rig, hub }) => {
    const status = async (remoteAddress: string) =>
      (await hub.app.inject({ url: '/', remoteAddress })).statusCode;
    expect([await status('192.0.2.7'), await status('::ffff:192.0.2.7')]).toEqual([403, 403]);
    expect([await status('::1'), await status('::ffff:127.0.0.1')]).toEqual([200, 200]);
    expect(rig.logs).toEqual([expect.stringContaining('another machine')]);
  });

  test('origins adds exactly those that it lists', async ({ rig }) => {
    const hub = await rig.hub({ origins: ['https://App.test/', 'null'] });
    const status = (origin: string) => knock(`${hub.url}/ws`, { origin });
    for (const origin of ['https://app.test', 'null', 'http://localhost'])
      expect(await status(origin)).toBe(101);
    for (const origin of ['http://app.test', 'https://app.test:8443', 'https://a.app.test'])
      expect(await status(origin)).toBe(403);
  });

  test('a real page on a foreign origin gets no session', async ({ rig, hub }) => {
    const site = await rig.site(`<script src="${hub.url}/j"></script>`);
    await rig.page(site.replace('127.0.0.1', 'foreign.test'));
    await expect.poll(() => rig.logs.join()).toContain('its origin "http://foreign.test');
    expect(hub.sessions()).toEqual([]);
  });
});

describe('with a token', () => {
  test('whoever presents it is admitted from anywhere, and nobody else', async ({ rig }) => {
    const hub = await rig.hub({ token: TOKEN });
    const far = { origin: 'https://other.test', host: 'hub.test', 'x-forwarded-for': '192.0.2.7' };
    expect(await knock(`${hub.url}/ws`, far, asProtocol(TOKEN))).toBe(101);

    expect(await knock(`${hub.url}/ws`, { origin: hub.url })).toBe(403);
    for (const wrong of ['', TOKEN.slice(0, -1), `${TOKEN}0`, TOKEN.toUpperCase()])
      expect(await knock(`${hub.url}/ws`, far, asProtocol(wrong))).toBe(403);
    expect(rig.logs).toEqual([
      expect.stringMatching(/it has no token.*the token option/),
      expect.stringMatching(/its token is wrong.*the token option/),
    ]);
  });

  test("the hub's page needs it, and the agent never contains it", async ({ rig }) => {
    const hub = await rig.hub({ token: TOKEN });
    expect((await fetch(hub.url)).status).toBe(403);
    expect((await hub.app.inject({ url: `/${QUERY}`, remoteAddress: '192.0.2.7' })).statusCode).toBe(200);
    const agent = await (await fetch(`${hub.url}/j${QUERY}`)).text();
    expect(agent).toBe(await (await fetch(`${hub.url}/j`)).text());
    expect(agent).not.toContain('cret/');
  });

  test("it stays out of the hub's log, the app's request log, session.info and stacks", async ({ rig }) => {
    const hub = rig.createHub({ token: TOKEN });
    const requestLog: string[] = [];
    const app = fastify({
      forceCloseConnections: true,
      logger: { level: 'trace', stream: { write: (line) => void requestLog.push(line) } },
    });
    rig.after(() => app.close());
    app.addHook('onRequest', async (request) => request.log.info(request.url));
    app.get('/own', () => 'own');
    await app.register(hub.plugin, { prefix: '/live' });
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    await fetch(`${url}/own`);
    await fetch(`${url}/live/j${QUERY}`, { method: 'HEAD' });

    const { session, page } = await rig.open(hub, `${url}/live/${QUERY}&label=a`);
    expect(session.info.url).toBe(`${url}/live/?label=a`);
    await page.addScriptTag({ content: 'function fail() { throw new Error("no"); }' });
    const { stack } = await rejection(session.run('fail()'));
    session.send(() => {
      throw new Error(location.href);
    });
    await expect.poll(() => rig.logs.join()).toContain('token=***');
    await session.run(() => history.pushState(0, '', `/login?next=${encodeURIComponent(location.href)}`));

    expect(requestLog.join()).toContain('/own');
    expect(session.info.url).toContain('/login');
    expect([stack, rig.logs, requestLog, JSON.stringify(session.info)].join()).not.toContain('0123456789');
  });
});

describe('with authorize', () => {
  test.for([false, undefined, null, 0, 1, 'yes', [], new Error('no'), new Map()])(
    'the verdict %o refuses',
    async (verdict, { rig }) => {
      const hub = await rig.hub({ authorize: async () => verdict as any });
      expect(await knock(`${hub.url}/ws`)).toBe(403);
      expect(rig.logs).toEqual([expect.stringContaining('authorize')]);
    },
  );

  test('a hook that throws refuses, and only the log says why', async ({ rig }) => {
    const hub = await rig.hub({ authorize: () => Promise.reject(new Error('The database is down')) });
    expect(await knock(`${hub.url}/ws`)).toBe(403);
    expect(rig.logs[0]).toContain('The database is down');
  });

  test("only the hub's own origin and those listed reach the hook, which sees their cookies", async ({
    rig,
  }) => {
    const cookies: unknown[] = [];
    const hub = await rig.hub({
      origins: ['https://app.test'],
      authorize: (request) => cookies.push(request.headers.cookie) > 0,
    });
    const status = (origin: string, more = {}) =>
      knock(`${hub.url}/ws`, { host: 'hub.test', origin, cookie: origin, ...more });

    for (const origin of ['https://other.test', 'https://hub.test:444', 'http://localhost', 'null'])
      expect(await status(origin)).toBe(403);
    expect(await status('http://hub.test', { 'x-forwarded-proto': 'https' })).toBe(403);
    for (const origin of ['https://hub.test', 'https://app.test']) expect(await status(origin)).toBe(101);
    expect(cookies).toEqual(['https://hub.test', 'https://app.test']);
  });

  test('it decides again on each resume, where the secret alone is not enough', async ({ rig }) => {
    let verdict: object | false = { role: 'admin' };
    const hub = await rig.hub({ authorize: () => verdict });
    const { welcome, ws } = await RawTab.join(hub.url);
    const [session] = hub.sessions();
    expect(session.auth).toEqual({ role: 'admin' });
    ws.terminate();

    verdict = false;
    const resume = () => RawTab.join(hub.url, { resume: [welcome.secret, 0] });
    expect((await rejection(resume())).message).toContain('403');
    verdict = { role: 'guest' };
    expect((await resume()).welcome.id).toBe(session.id);
    expect(session.auth).toEqual({ role: 'guest' });
  });

  test('a message that arrives while it is running is not lost', async ({ rig }) => {
    const [asked, verdict] = [deferred(), deferred<boolean>()];
    const hub = await rig.hub({ authorize: () => (asked.resolve(), verdict.promise) });
    const socket = connect(Number(new URL(hub.url).port), '127.0.0.1').on('error', () => {});
    rig.after(() => socket.destroy());

    // A masked text frame, of which one part comes with the request and the other later.
    const text = Buffer.from(hello());
    const frame = Buffer.concat([
      Buffer.of(0x81, 0xfe, text.length >> 8, text.length & 255, 0, 0, 0, 0),
      text,
    ]);
    const request =
      'GET /ws HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n' +
      `Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n\r\n`;
    socket.write(Buffer.concat([Buffer.from(request), frame.subarray(0, 20)]));
    await asked.promise;
    await new Promise((resolve) => socket.write(frame.subarray(20), resolve));
    await fetch(`${hub.url}/j`);

    expect(hub.sessions()).toEqual([]);
    verdict.resolve(true);
    expect((await hub.waitForSession()).info.userAgent).toBe('raw');
  });

  test('one that never answers is given up on', async ({ rig }) => {
    const hub = await rig.hub({ authorize: () => new Promise(() => {}), limits: { handshakeTime: 50 } });
    await rejection(knock(`${hub.url}/ws`));
    expect(rig.logs).toEqual([expect.stringContaining('limits.handshakeTime')]);
  });

  test('close() does not wait for it, and its late yes admits nobody', async ({ rig }) => {
    const [asked, verdict] = [deferred(), deferred<boolean>()];
    const hub = await rig.hub({
      authorize: () => (asked.resolve(), verdict.promise),
      limits: { handshakeTime: 1e9 },
    });
    const joining = rejection(RawTab.join(hub.url));
    await asked.promise;
    await hub.close();
    verdict.resolve(true);
    await joining;
    expect(hub.sessions()).toEqual([]);
  });
});

test('every configured check must pass', async ({ rig }) => {
  const hub = await rig.hub({
    token: TOKEN,
    hosts: ['hub.test'],
    origins: ['https://app.test'],
    authorize: (request) => request.headers.cookie === 'in',
  });
  const good = { host: 'HUB.test:8443', origin: 'https://app.test', cookie: 'in' };
  const status = (change: object, token = TOKEN) =>
    knock(`${hub.url}/ws`, { ...good, ...change }, asProtocol(token));

  expect(await status({})).toBe(101);
  expect(await status({}, 'wrong')).toBe(403);
  for (const change of [{ host: 'hub.test.other.test' }, { origin: 'https://other.test' }, { cookie: 'out' }])
    expect(await status(change)).toBe(403);
  expect((await fetch(`${hub.url}/j`)).status).toBe(403);
  expect(rig.logs.join()).toContain('the hosts option');
});

test('close() finishes although clients stay silent and read nothing', async ({ rig }) => {
  const hub = await rig.hub({ limits: { handshakeTime: 1e9 } });
  const idle = connect(Number(new URL(hub.url).port), '127.0.0.1').on('error', () => {});
  await once(idle, 'connect');
  const tabs = [await RawTab.connect(hub.url), await RawTab.join(hub.url)];
  for (const { ws } of tabs) ws.pause();
  const pending = rejection(hub.sessions()[0].run('1'));

  await hub.close();
  expect((await pending).reason).toBe('shutdown');
  for (const { ws } of tabs) ws.terminate();
  idle.destroy();
});

test("a strict page's code is served only at that session's address, until it has loaded", async ({
  rig,
  hub,
}) => {
  rig.leavesThingsInPage();
  const [own, other] = [
    await RawTab.join(hub.url, { strict: true }),
    await RawTab.join(hub.url, { strict: true }),
  ];
  hub.sessions()[0].send(browser(() => 'for one tab'));
  const [, { hash, source }] = await own.take(([, note]) => note.kind === 'define');
  const get = (key: string) => fetch(`${hub.url}/m/${key}/${hash}`);

  expect(source).toBeNull();
  expect(await (await get(own.welcome.moduleKey)).text()).toContain('for one tab');
  for (const key of [other.welcome.moduleKey, own.welcome.id, 'public'])
    expect((await get(key)).status).toBe(404);
  own.send([['loaded', hash]], 0);
  await own.settle();
  expect((await get(own.welcome.moduleKey)).status).toBe(404);
});
