import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import type { CloseReason } from '../../shared/errors.js';
import { DIAL_TIME } from './dial.js';
import type { Directory } from '../sessions/directory.js';
import { Mirror } from './mirror.js';
import type { Envelope } from './protocol.js';
import { Relay } from './relay.js';
import { SocketCarrier, type SocketCarrierListener } from './socket-carrier.js';

/** How long a busy hub gets to take the last messages. */
const CLOSE_PATIENCE = 5000;

/** An attached process's connection to its hub. It is not opened again once it has ended. */
export class Attachment implements SocketCarrierListener {
  readonly directory: Directory;
  /** Resolves to whether the hub has listed its sessions. If not, the connection has ended. */
  readonly listed: Promise<boolean>;
  /** Why it has ended, if it has. */
  closeReason: CloseReason | undefined;

  readonly #wire: SocketCarrier;
  readonly #mirror: Mirror;
  readonly #relay: Relay;

  constructor(directory: Directory, ws: WebSocket, socket: Socket) {
    this.directory = directory;
    this.#wire = new SocketCarrier(ws, socket, this);

    let settle!: (isListed: boolean) => void;
    this.listed = new Promise((resolve) => (settle = resolve));
    void this.closed.then(() => settle(false));
    socket.setTimeout(DIAL_TIME, () => ws.terminate());

    this.#mirror = new Mirror(directory, () => {
      socket.setTimeout(0);
      directory.limits = this.#mirror.limits;
      this.#wire.keepAlive(directory.limits.heartbeat);
      settle(true);
    });
    this.#relay = new Relay(directory, this.#wire, { mirror: this.#mirror });
  }

  get closed(): Promise<void> {
    return this.#wire.closed;
  }

  receive(parcels: Envelope[]): void {
    this.#relay.receive(parcels);
  }

  broke(): void {
    this.directory.log.warn('Closed the connection to a hub that broke the protocol.');
  }

  ended(isOrderly: boolean): void {
    this.#end(isOrderly ? 'shutdown' : 'unreachable');
  }

  close(): Promise<void> {
    this.#end('shutdown');
    return this.#wire.close(CLOSE_PATIENCE);
  }

  #end(reason: CloseReason): void {
    if (this.closeReason) return;
    this.closeReason = reason;
    this.#relay.close(false);
    this.#mirror.close(reason);
  }
}
