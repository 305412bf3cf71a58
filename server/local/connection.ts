import { EmptyFrame } from '../../shared/link/frame.js';
import { Close } from '../../shared/protocol.js';
import type { SessionTransport, TabSocket } from './transport.js';
import type { SessionAuth } from '../types/sessions.js';
import { CloseCode } from '../websocket/opcodes.js';
import { ServerSocket } from '../websocket/server-socket.js';
import { sendPieces } from './pieces.js';
import type { Upgrade } from '../http/upgrades.js';

/** What a connection needs of the gateway that accepted it. */
export interface ConnectionOwner {
  readonly resumeWindow: number;
  /** The largest WebSocket message of a session, in bytes. */
  readonly maxMessage: number;
  /** Takes the first message. It throws if that is no hello. */
  greet(connection: Connection, text: string): void;
  /** The client has broken the protocol, and is being closed. */
  broke(error: unknown): void;
  /** The client has sent no hello in time, and is being closed. */
  stayedSilent(): void;
  gone(connection: Connection): void;
}

/** A browser says "going away" when a tab closes without a word of ours. So do some proxies, and then the page is back at once. */
const GOING_AWAY_GRACE = 2000;
const MAX_HELLO_BYTES = 1 << 17;
const PIECE_SIZE = 1 << 18;
const SILENT_BEATS = 3;

/** One WebSocket of a page: from its hello, through its time in a session, to its close. */
export class Connection extends ServerSocket implements TabSocket {
  readonly auth: SessionAuth | undefined;
  maxMessage = MAX_HELLO_BYTES;

  readonly #owner: ConnectionOwner;
  #tab: SessionTransport | undefined;
  #closing = false;
  #handshakeTimer: NodeJS.Timeout | undefined;
  #silentBeats = 0;

  constructor(owner: ConnectionOwner, { socket, head, deadline }: Upgrade, auth: SessionAuth | undefined) {
    super(socket, head);
    this.#owner = owner;
    this.auth = auth;
    this.#handshakeTimer = setTimeout(
      () => {
        owner.stayedSilent();
        this.close();
      },
      Math.max(1, deadline - performance.now()),
    );
  }

  get expectedBytes(): number {
    return this.#tab?.link.expectedBytes ?? 0;
  }

  /** From now on, messages go to `tab`. */
  serve(tab: SessionTransport): void {
    this.#stopHandshake();
    this.#tab = tab;
    this.maxMessage = this.#owner.maxMessage;
  }

  send(data: string | Uint8Array): void {
    if (data.length > PIECE_SIZE) sendPieces(data, PIECE_SIZE, this.write.bind(this));
    else this.write(data);
  }

  close(code?: number, reason?: string): void {
    this.#stopHandshake();
    this.#tab = undefined;
    this.#closing = true;
    if (code) this.sayGoodbye(code, reason);
    else this.terminate();
  }

  /**
   * One heartbeat. The browser itself answers the WebSocket ping, even while the page is frozen or paused in a
   * debugger. The page cannot see that ping, so it gets a frame too.
   */
  beat(): void {
    this.#silentBeats = this.heard ? 0 : this.#silentBeats + 1;
    this.heard = false;
    if (!this.#tab) return;

    if (this.#silentBeats >= SILENT_BEATS) {
      this.terminate();
    } else {
      if (this.#silentBeats) this.ping();
      this.#tab.link.sendEmpty(EmptyFrame.Ping);
    }
  }

  message(data: string | Uint8Array): void {
    if (this.#closing) return;
    try {
      if (this.#tab) this.#tab.receive(data);
      else this.#owner.greet(this, typeof data === 'string' ? data : '');
    } catch (error) {
      this.failed(error);
    }
  }

  protected failed(error: unknown): void {
    if (this.#closing) return;
    this.#owner.broke(error);
    if (this.#tab) this.#tab.end('protocol');
    else this.close(CloseCode.ProtocolError);
  }

  protected closed(code: number): void {
    const tab = this.#tab;
    const { resumeWindow } = this.#owner;
    this.close();
    this.#owner.gone(this);

    if (code === Close.Unloaded) tab?.end('unloaded');
    else if (code === CloseCode.GoingAway) tab?.detach(Math.min(resumeWindow, GOING_AWAY_GRACE), 'unloaded');
    else tab?.detach(resumeWindow, 'expired');
  }

  #stopHandshake(): void {
    clearTimeout(this.#handshakeTimer);
    this.#handshakeTimer = undefined;
  }
}
