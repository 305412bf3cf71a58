import type { FastifyInstance, FastifyRequest } from 'fastify';
import { WebSocketServer } from 'ws';
import { isSameSecret, type Admission } from './admission.js';
import { isUpgrade, takeUpgrade } from './upgrades.js';
import type { Upgrade } from '../local/gateway.js';
import type { Limits } from '../types/options.js';
import type { Directory } from '../sessions/directory.js';
import { CONTROL_PATH, CONTROL_PROTOCOL, authorizationFor } from '../relay/protocol.js';
import { Relay } from '../relay/relay.js';
import { SocketCarrier } from '../relay/socket-carrier.js';

/** How long an attached process may hold up the hub's close. */
const CLOSE_TIMEOUT = 1000;

/** Lets other processes that know the secret drive this hub's tabs. */
export class Control {
  readonly #directory: Directory;
  readonly #authorization: string;
  readonly #limits: Limits;
  readonly #carriers = new Set<SocketCarrier>();
  // The size of a batch is bounded by the limits of the sessions that it is for.
  readonly #server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 0 });
  #closed = false;

  constructor(directory: Directory, secret: string, limits: Limits) {
    this.#directory = directory;
    this.#authorization = authorizationFor(secret);
    this.#limits = limits;
  }

  addRoute(app: FastifyInstance, admission: Admission): void {
    app.get(CONTROL_PATH, { logLevel: 'silent' }, (request, reply) => {
      if (!admission.allowsScript(request) || !this.#admits(request))
        return reply.code(403).send('The hub refused this request. Its log says why.');
      if (!isUpgrade(request)) return reply.code(426).send('This address takes a WebSocket.');
      if (request.headers['sec-websocket-protocol'] !== CONTROL_PROTOCOL)
        return reply.code(409).send('The hub has another version of tabwire.');
      if (this.#closed) return reply.code(503).send('The hub is closing.');

      this.#accept(takeUpgrade(request, reply));
      return undefined;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#carriers].map((carrier) => carrier.close(CLOSE_TIMEOUT)));
  }

  #admits({ headers }: FastifyRequest): boolean {
    const isBrowser = Object.keys(headers).some((name) =>
      /^(sec-websocket-)?origin$|^sec-(fetch|ch)-/.test(name),
    );
    if (!isBrowser && isSameSecret(headers.authorization ?? '', this.#authorization)) return true;

    const why = isBrowser
      ? 'it comes from a browser, which is never let in'
      : 'it lacks the value of control.secret';
    this.#directory.log.warnSparingly(`Refused a control connection: ${why}.`);
    return false;
  }

  #accept({ request, socket, head }: Upgrade): void {
    this.#server.handleUpgrade(request, socket, head, (ws) => {
      const carrier: SocketCarrier = new SocketCarrier(ws, socket, {
        receive: (envelopes) => relay.receive(envelopes),
        protocolError: () =>
          this.#directory.log.warnSparingly('Closed a control connection that broke the protocol.'),
        ended: (isOrderly) => {
          this.#carriers.delete(carrier);
          relay.close(isOrderly);
        },
      });
      const relay = new Relay(this.#directory, carrier, { offers: 'all' });
      carrier.keepAlive(this.#limits.heartbeat);
      this.#carriers.add(carrier);
    });
  }
}
