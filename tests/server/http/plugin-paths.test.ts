import websocket from '@fastify/websocket';
import { fastify, type FastifyInstance } from 'fastify';
import { once } from 'node:events';
import { describe, expect } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { connect } from 'tabwire';
import { knock } from '../../support/raw-tab.js';
import { test, type Rig } from '../../support/rig.js';

const SECRET = 'a-control-secret';

function listen(rig: Rig, app: FastifyInstance) {
  rig.after(() => app.close());
  return app.listen({ port: 0, host: '127.0.0.1' });
}

const LAYOUTS = [
  { name: 'under a prefix with a parameter', prefix: '/:tenant/live', path: '/acme/live', tenant: 'acme' },
  {
    name: 'behind rewriteUrl',
    prefix: '/live',
    path: '/old/socket',
    rewriteUrl: ({ url = '' }) => url.replace(/^\/old\/socket/, '/live'),
  },
];

describe.for(LAYOUTS)('the plugin $name', ({ prefix, path, tenant, rewriteUrl }) => {
  test.for(['alone', 'beside @fastify/websocket', 'beside a ws server'])(
    'serves tabs and attached processes, %s',
    async (company, { rig }) => {
      const hub = rig.createHub({
        authorize: ({ params }: any) => ({ tenant: params.tenant }),
        control: { secret: SECRET },
      });
      const app = fastify({ forceCloseConnections: true, rewriteUrl });
      const greet = (socket: WebSocket) => socket.send('theirs');
      if (company === 'beside @fastify/websocket')
        (await app.register(websocket)).get('/chat/live/ws', { websocket: true }, greet);
      if (company === 'beside a ws server')
        new WebSocketServer({ server: app.server, path: '/chat/live/ws' }).on('connection', greet);
      app.get('/*', () => 'A catch-all, as for a single-page app');
      await app.register(hub.plugin, { prefix });
      const url = await listen(rig, app);

      expect((await rig.open(hub, url + path)).session.auth).toEqual({ tenant });
      const remote = await connect(url + path, { secret: SECRET });
      expect(await remote.all(() => location.pathname)).toEqual([path]);
      await remote.close();

      if (company === 'alone') return;
      const theirs = new WebSocket(`${url}/chat/live/ws`);
      expect(String((await once(theirs, 'message'))[0])).toBe('theirs');
      theirs.close();
    },
  );
});

test('the plugin leaves alone the sockets of a mounted hub, and of a route that proxies one', async ({
  rig,
}) => {
  const app = fastify({ forceCloseConnections: true });
  await app.register(rig.createHub({ authorize: () => false }).plugin, { prefix: '/:tenant' });
  await rig.createHub({ authorize: () => true }).mount(app.server, { prefix: '/mounted' });
  app.get('/proxy/to/*', () => 'proxied');
  app.server.on('upgrade', (_, socket) => socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n'));
  const url = await listen(rig, app);

  const statuses = ['/acme', '/mounted', '/proxy/to'].map((path) => knock(`${url}${path}/ws`));
  expect(await Promise.all(statuses)).toEqual([403, 101, 502]);
});
