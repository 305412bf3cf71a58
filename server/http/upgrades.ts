import { ServerResponse, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { SUBPROTOCOL } from '../../shared/protocol.js';
import type { Upgrade } from '../local/gateway.js';
import { CONTROL_PATH, CONTROL_PROTOCOL } from '../relay/protocol.js';
import type { Settings } from '../types/options.js';
import type { Log } from '../util/log.js';
import { addClaim, pathOf, subprotocolsOf, type UpgradeListener } from './claims.js';

const pending = new WeakMap<IncomingMessage, Upgrade & { release: () => void }>();

/**
 * Sends the requests for the hub's WebSockets through the app's router, so that its hooks run and `authorize` gets a
 * request with cookies and a session. Returns the listener that does so, for requests that arrive at another server.
 */
export function routeUpgrades(app: FastifyInstance, settings: Settings, log: Log): UpgradeListener {
  // Nothing else would close a socket that is waiting for a slow `authorize`, and the server would wait for it.
  const undecided = new Set<Socket>();
  app.addHook('preClose', (done) => {
    for (const socket of undecided) socket.destroy();
    done();
  });

  const onLate = ({ headers }: IncomingMessage): void => {
    log.refusal(
      'Refused a socket: authorize did not answer in time. Raise limits.handshakeTime to wait longer.',
      headers,
    );
  };
  const onUpgrade: UpgradeListener = (request, socket, head) => {
    const deadline = performance.now() + settings.limits.handshakeTime;
    route(app, { request, socket, head, deadline }, undecided, () => onLate(request));
  };

  claimEndpoint(app, '/ws', SUBPROTOCOL, onUpgrade);
  if (settings.control) claimEndpoint(app, CONTROL_PATH, CONTROL_PROTOCOL, onUpgrade);
  return onUpgrade;
}

/** Whether a request came through `routeUpgrades`, so that its socket can be taken. */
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

function route(app: FastifyInstance, upgrade: Upgrade, undecided: Set<Socket>, onLate: () => void): void {
  const { request, socket, deadline } = upgrade;
  const destroy = (): void => void socket.destroy();
  const timer = setTimeout(() => {
    destroy();
    onLate();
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

function claimEndpoint(
  app: FastifyInstance,
  path: string,
  subprotocol: string,
  onUpgrade: UpgradeListener,
): void {
  const fullPath = app.prefix.replace(/\/$/, '') + path;
  addClaim(app.server, { matches: (request) => pathOf(request) === fullPath, onUpgrade });

  // Under a prefix with parameters, or behind `rewriteUrl`, only the router knows the hub's addresses, and it cannot be
  // asked without running the request. There the hub's sockets are recognized by their subprotocol.
  const matches = (request: IncomingMessage): boolean =>
    pathOf(request).endsWith(path) &&
    subprotocolsOf(request).includes(subprotocol) &&
    !isProxied(app, request);
  addClaim(app.server, { matches, onUpgrade, isFallback: true });
}

/** Whether the app has a route such as `/other/*` for this request, as a proxy to another hub does. */
function isProxied(app: FastifyInstance, request: IncomingMessage): boolean {
  const url = pathOf(request);
  const route = app.findRoute({ method: 'GET', url }) as {
    params: Record<string, string | undefined>;
  } | null;
  const rest = route?.params['*'];
  // A catch-all at the root says nothing: it also matches every address that `rewriteUrl` would change.
  return rest !== undefined && `/${rest}` !== url;
}
