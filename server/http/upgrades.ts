import { ServerResponse, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Upgrade } from '../local/gateway.js';

type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

const pending = new WeakMap<IncomingMessage, Upgrade & { release: () => void }>();

/**
 * Sends upgrade requests for `paths` through the app's router, so that its hooks run and `authorize` gets a request
 * with cookies and a session. Other WebSocket plugins keep every other path, and never see ours: some would answer it.
 * `onLate` is called for each request that is dropped because it was neither admitted nor refused in time.
 */
export function routeUpgrades(
  app: FastifyInstance,
  paths: string[],
  handshakeTime: number,
  onLate?: () => void,
): void {
  // Nothing else would close a socket that is waiting for a slow `authorize`, and the server would wait for it.
  const undecided = new Set<Socket>();
  app.addHook('preClose', (done) => {
    for (const socket of undecided) socket.destroy();
    done();
  });

  app.addHook('onReady', (done) => {
    const { server } = app;
    const others = server.listeners('upgrade') as UpgradeListener[];
    server.removeAllListeners('upgrade');

    // Newer versions of Node ask this callback first. Once it says yes, `serveWithoutUpgrade` cannot get the body.
    const asking = server as { shouldUpgradeCallback?: (request: IncomingMessage) => boolean };
    const wanted = asking.shouldUpgradeCallback?.bind(server);
    if (wanted && !others.length) {
      asking.shouldUpgradeCallback = (request): boolean =>
        wanted(request) && (isWebSocket(request) || server.listenerCount('upgrade') > 1);
    }

    server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
      if (paths.includes(request.url?.split('?', 1)[0] ?? ''))
        route(app, { request, socket, head, deadline: performance.now() + handshakeTime }, undecided, onLate);
      else if (others.length) for (const listener of others) listener.call(server, request, socket, head);
      else if (server.listenerCount('upgrade') === 1) {
        if (isWebSocket(request)) refuse(socket);
        else serveWithoutUpgrade(app, request, socket, head);
      }
    });
    done();
  });
}

/** Whether a request asks for a WebSocket. */
export function isUpgrade(request: FastifyRequest): boolean {
  return pending.has(request.raw);
}

/** Takes the socket of an upgrade request away from Fastify. */
export function takeUpgrade(request: FastifyRequest, reply: FastifyReply): Upgrade {
  const upgrade = pending.get(request.raw) as Upgrade & { release: () => void };
  pending.delete(request.raw);
  reply.hijack();
  upgrade.release();
  return upgrade;
}

function route(app: FastifyInstance, upgrade: Upgrade, undecided: Set<Socket>, onLate?: () => void): void {
  const { request, socket, deadline } = upgrade;
  const destroy = (): void => void socket.destroy();
  const timer = setTimeout(() => {
    destroy();
    onLate?.();
  }, deadline - performance.now()).unref();
  const forget = (): void => {
    clearTimeout(timer);
    undecided.delete(socket);
  };
  undecided.add(socket);

  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.once('finish', () => socket.end(destroy));
  socket.on('error', destroy).once('close', forget);

  const release = (): void => {
    forget();
    response.detachSocket(socket);
    socket.off('error', destroy).off('close', forget);
  };
  pending.set(request, { ...upgrade, release });
  app.routing(request, response);
}

function isWebSocket({ headers }: IncomingMessage): boolean {
  return /websocket/i.test(headers.upgrade ?? '');
}

/** Some clients offer HTTP/2 on every request. Node ignores the offer only while nobody listens for upgrades. */
function serveWithoutUpgrade(
  { server }: FastifyInstance,
  request: IncomingMessage,
  socket: Socket,
  head: Buffer,
): void {
  const { method = '', url = '', httpVersion, rawHeaders } = request;
  const headers = rawHeaders.map((name, index) =>
    index % 2 || /^upgrade$/i.test(name) ? '' : `${name}: ${rawHeaders[index + 1] ?? ''}\r\n`,
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${headers.join('')}\r\n`, 'latin1');
  socket.unshift(Buffer.concat([start, head]));
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}

function refuse(socket: Duplex): void {
  const destroy = (): void => void socket.destroy();
  socket
    .on('error', destroy)
    .end('HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n', destroy);
}
