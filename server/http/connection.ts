import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { Signal } from '../../shared/link/frame.js';
import { Close } from '../../shared/protocol.js';
import type { Tab, TabSocket } from '../sessions/tab.js';
import type { SessionAuth } from '../sessions/types.js';
import { sendPieces } from './pieces.js';

/** What a connection needs of the gateway that accepted it. */
export interface ConnectionOwner {
  readonly resumeWindow: number;
  /** Takes the first message. It throws if that is no hello. */
  greet(connection: Connection, text: string): void;
  /** The client has broken the protocol, and is being closed. */
  broke(error: unknown): void;
  /** The client has sent no hello in time, and is being closed. */
  stayedSilent(): void;
  gone(connection: Connection): void;
}

const GOING_AWAY = 1001;
const PROTOCOL_ERROR = 1002;
/** A browser says "going away" when a tab closes without a word of ours. So do some proxies, and then the page is back at once. */
const GOING_AWAY_GRACE = 2000;
const PIECE_SIZE = 1 << 18;
const SILENT_BEATS = 3;
/** What Node keeps for each write that has not left, beyond its bytes. */
const WRITE_OVERHEAD = 256;

/** One WebSocket of a page: from its hello, through its time in a session, to its close. */
export class Connection implements TabSocket {
  readonly auth: SessionAuth | undefined;

  readonly #owner: ConnectionOwner;
  readonly #ws: WebSocket;
  readonly #socket: Socket;
  #tab: Tab | undefined;
  #handshakeTimer: NodeJS.Timeout | undefined;
  #closing = false;
  #bytesRead = 0;
  #silentBeats = 0;
  #stuckWrites = 0;

  constructor(
    owner: ConnectionOwner,
    ws: WebSocket,
    socket: Socket,
    auth: SessionAuth | undefined,
    deadline: number,
  ) {
    this.#owner = owner;
    this.#ws = ws;
    this.#socket = socket;
    this.auth = auth;
    this.#handshakeTimer = setTimeout(
      () => {
        owner.stayedSilent();
        this.close();
      },
      Math.max(1, deadline - performance.now()),
    );

    ws.on('message', (data: Buffer, isBinary) => {
      this.#receive(data, isBinary);
    });
    ws.on('error', (error) => {
      this.#fail(error);
    });
    ws.on('close', (code) => {
      this.#closed(code);
    });
    ws.on('ping', (data) => {
      // A client that pings and does not read must not pile up our answers.
      if (!ws.bufferedAmount) ws.pong(data);
    });
  }

  get bufferedAmount(): number {
    const bytes = this.#ws.bufferedAmount;
    return bytes + Math.min(this.#stuckWrites * WRITE_OVERHEAD, bytes * 10);
  }

  /** From now on, messages go to `tab`. */
  serve(tab: Tab): void {
    this.#stopHandshake();
    this.#tab = tab;
  }

  send(data: string | Uint8Array): void {
    if (data.length > PIECE_SIZE) sendPieces(data, PIECE_SIZE, this.#write.bind(this));
    else this.#write(data);
  }

  close(code?: number, reason?: string): void {
    this.#stopHandshake();
    this.#tab = undefined;
    this.#closing = true;
    if (code) this.#ws.close(code, reason);
    else this.#ws.terminate();
  }

  /**
   * One heartbeat. The browser itself answers the WebSocket ping, even while the page is frozen or paused in a
   * debugger. The page cannot see that ping, so it gets a frame too.
   */
  beat(): void {
    const { bytesRead } = this.#socket;
    this.#silentBeats = bytesRead === this.#bytesRead ? this.#silentBeats + 1 : 0;
    this.#bytesRead = bytesRead;
    if (!this.#tab) return;

    if (this.#silentBeats >= SILENT_BEATS) {
      this.#ws.terminate();
    } else {
      if (this.#silentBeats) this.#ws.ping();
      this.#tab.link.signal(Signal.Ping);
    }
  }

  #write(data: string | Uint8Array): void {
    this.#stuckWrites = this.#ws.bufferedAmount ? this.#stuckWrites + 1 : 0;
    this.#ws.send(data);
  }

  #receive(data: Buffer, isBinary: boolean): void {
    if (this.#closing) return;
    try {
      if (this.#tab) this.#tab.receive(isBinary ? data : data.toString());
      else this.#owner.greet(this, isBinary ? '' : data.toString());
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    if (this.#closing) return;
    this.#owner.broke(error);
    if (this.#tab) this.#tab.end('protocol');
    else this.close(PROTOCOL_ERROR);
  }

  #closed(code: number): void {
    const tab = this.#tab;
    const { resumeWindow } = this.#owner;
    this.close();
    this.#owner.gone(this);

    if (code === Close.Unloaded) tab?.end('unloaded');
    else if (code === GOING_AWAY) tab?.detach(Math.min(resumeWindow, GOING_AWAY_GRACE), 'unloaded');
    else tab?.detach(resumeWindow, 'expired');
  }

  #stopHandshake(): void {
    clearTimeout(this.#handshakeTimer);
    this.#handshakeTimer = undefined;
  }
}
