import { now } from '../../shared/clock.js';
import { expectValid } from '../../shared/errors.js';
import { maxFrameBytes } from '../../shared/link/link.js';
import {
  Close,
  MAX_DELAY,
  SUBPROTOCOL,
  type Hello,
  type Outdated,
  type Welcome,
} from '../../shared/protocol.js';
import { isObject } from '../util/checks.js';
import { inScope } from '../code/scope.js';
import { AGENT_VERSION } from '../generated/agent.js';
import type { Settings } from '../hub/options.js';
import type { LocalSession } from './local-session.js';
import { checkHello } from './agent-messages.js';
import type { Registry } from './registry.js';
import type { SessionAuth } from '../types/sessions.js';
import { shakeHands } from '../websocket/handshake.js';
import { CloseCode } from '../websocket/opcodes.js';
import { Connection, type ConnectionOwner } from './connection.js';
import { Heartbeat } from './heartbeat.js';
import type { Upgrade } from '../http/upgrades.js';

/** Room for sockets that are still in their handshake, or whose session has moved to another. */
const SPARE_SOCKETS = 1000;

/** Turns admitted sockets into sessions, new or resumed. */
export class Gateway implements ConnectionOwner {
  readonly resumeWindow: number;
  readonly maxMessage: number;

  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #heartbeat: Heartbeat;
  readonly #connections = new Set<Connection>();
  #whenEmpty: (() => void) | undefined;
  #closed = false;

  constructor(settings: Settings, registry: Registry) {
    this.#settings = settings;
    this.#registry = registry;
    this.resumeWindow = settings.resumeWindow;
    this.#heartbeat = new Heartbeat(settings.limits.heartbeat);
    this.maxMessage = maxFrameBytes(settings.limits);
  }

  /** Whether there is room for one more socket. */
  takesSocket(): boolean {
    const isFull = this.#connections.size >= 2 * this.#settings.limits.sessions + SPARE_SOCKETS;
    if (isFull)
      this.#registry.log.warnSparingly(
        'Refused a socket: too many are open. Raise limits.sessions to let it in.',
      );
    return !isFull && !this.#closed;
  }

  accept(upgrade: Upgrade, auth: SessionAuth | undefined): void {
    if (!shakeHands(upgrade.request, upgrade.socket, SUBPROTOCOL)) return;
    const connection = new Connection(this, upgrade, auth);
    this.#connections.add(connection);
    this.#heartbeat.add(connection);
  }

  greet(connection: Connection, text: string): void {
    const hello: unknown = JSON.parse(text);
    expectValid(isObject(hello) && typeof hello.version === 'string', 'hello');

    if (hello.version === AGENT_VERSION) {
      // A socket's events inherit the scope of whoever started the server.
      inScope(undefined, () => {
        this.#join(connection, checkHello(hello));
      });
    } else {
      connection.send(JSON.stringify({ upgrade: AGENT_VERSION } satisfies Outdated));
      connection.close(CloseCode.Normal);
    }
  }

  broke(error: unknown): void {
    // The parser's own message quotes what the client sent.
    const problem = error instanceof SyntaxError ? 'bad JSON' : (error as Error).message;
    this.#registry.log.warnSparingly(`Closed a socket that broke the protocol: ${problem}.`);
  }

  stayedSilent(): void {
    this.#registry.log.warnSparingly(
      'Closed a socket that said nothing in time. Raise limits.handshakeTime to wait longer.',
    );
  }

  gone(connection: Connection): void {
    this.#connections.delete(connection);
    this.#heartbeat.delete(connection);
    if (!this.#connections.size) this.#whenEmpty?.();
  }

  /** Ends every session, and resolves when the last socket has closed. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#registry.endAll('shutdown');
    for (const connection of this.#connections) connection.close(Close.Ended, 'shutdown');
    if (this.#connections.size) await new Promise<void>((resolve) => (this.#whenEmpty = resolve));
  }

  #join(connection: Connection, hello: Hello): void {
    const registry = this.#registry;
    const [secret = '', received = -1] = hello.resume ?? [];
    if (registry.isDismissed(secret)) {
      connection.close(Close.Dismissed, 'closed');
      return;
    }

    const earlier = registry.withSecret(secret);
    if (earlier && received >= 0) {
      // This hello was held up on a socket that the page has given up since.
      if (earlier.transport.link.isPast(received)) {
        connection.close();
        return;
      }
      this.#welcome(connection, earlier, received);
      earlier.connectionChanged();
      return;
    }
    earlier?.transport.end('expired');

    const session = registry.create(hello);
    const { sessions } = this.#settings.limits;
    if (registry.size < sessions) {
      this.#welcome(connection, session, 0);
      registry.add(session);
    } else {
      registry.log.warnSparingly(
        `Refused a page: the hub has ${sessions} sessions. Raise limits.sessions to let it in.`,
      );
      connection.close(CloseCode.TryAgainLater, 'The hub has too many sessions.');
    }
  }

  #welcome(connection: Connection, session: LocalSession, received: number): void {
    const { id, transport: tab } = session;
    const welcome: Welcome = {
      id,
      secret: tab.secret,
      moduleKey: tab.moduleKey,
      received: tab.link.received,
      now: now(),
      limits: this.#settings.limits,
      resumeWindow: this.resumeWindow <= MAX_DELAY ? this.resumeWindow : null,
    };
    session.admit(connection.auth);
    connection.serve(tab);
    connection.send(JSON.stringify(welcome));
    tab.attach(connection, received);
  }
}
