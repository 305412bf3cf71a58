import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { inScope } from '../code/scope.js';
import { Batcher, readBatch } from './batch.js';
import type { Envelope, RelayMessage, Carrier } from './protocol.js';

const NORMAL = 1000;
const SILENT_BEATS = 3;

/** Receives the events of a {@link SocketCarrier}. */
interface SocketCarrierListener {
  /** If this throws, the carrier ends. */
  receive(envelopes: Envelope[]): void;
  protocolError(): void;
  /** `isOrderly` is whether it closed normally, with nothing lost. */
  ended(isOrderly: boolean): void;
}

/** A carrier over a WebSocket, which keeps order and loses nothing for as long as it lasts. Each batch is a message. */
export class SocketCarrier implements Carrier {
  readonly name = '';
  /** Resolves once the socket has closed and the listener knows. */
  readonly closed: Promise<void>;

  readonly #ws: WebSocket;
  readonly #socket: Socket;
  readonly #batcher = new Batcher<SocketCarrier>((batch) => this.#ws.send(batch));
  #heartbeat: NodeJS.Timeout | undefined;

  constructor(ws: WebSocket, socket: Socket, listener: SocketCarrierListener) {
    this.#ws = ws;
    this.#socket = socket;

    let isBroken = false;
    ws.on('message', (batch: Buffer) => {
      try {
        // A socket's events inherit the scope of whoever opened it.
        if (!isBroken) inScope(undefined, () => listener.receive(readBatch(batch, this.name)));
      } catch {
        isBroken = true;
        listener.protocolError();
        ws.terminate();
      }
    });
    ws.on('error', () => ws.terminate());
    this.closed = new Promise((resolve) => {
      ws.on('close', (code) => {
        clearInterval(this.#heartbeat);
        inScope(undefined, () => listener.ended(code === NORMAL));
        resolve();
      });
    });
  }

  get backlog(): number {
    return this.#ws.bufferedAmount;
  }

  send(message: RelayMessage, text?: string, bytes?: Uint8Array): void {
    if (this.#ws.readyState === this.#ws.OPEN) this.#batcher.add(this, message, text, bytes);
  }

  /** Pings at this interval, and ends the carrier after a few without a byte from the other end. */
  keepAlive(interval: number): void {
    let bytesRead = 0;
    let silentBeats = 0;
    this.#heartbeat = setInterval(() => {
      silentBeats = this.#socket.bytesRead === bytesRead ? silentBeats + 1 : 0;
      bytesRead = this.#socket.bytesRead;
      if (silentBeats >= SILENT_BEATS) this.#ws.terminate();
      else this.#ws.ping();
    }, interval).unref();
  }

  /** Sends what is waiting, and closes. It gives up once the other end has taken nothing for `timeout` milliseconds. */
  async close(timeout: number): Promise<void> {
    this.#batcher.flush();
    this.#ws.close(NORMAL);
    // A socket counts progress in a long write as activity.
    this.#socket.setTimeout(timeout, () => this.#ws.terminate());
    await this.closed;
  }
}
