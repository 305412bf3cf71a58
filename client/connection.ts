import { now } from '../shared/clock.js';
import type { CloseReason } from '../shared/errors.js';
import { json, stringify } from '../shared/json.js';
import { EmptyFrame } from '../shared/link/frame.js';
import { PROMPT, type Socket } from '../shared/link/link.js';
import {
  Close,
  SUBPROTOCOL,
  TOKEN_PREFIX,
  type Hello,
  type Outdated,
  type Welcome,
} from '../shared/protocol.js';
import { PageSession, type Page } from './session.js';

/** What a connection needs of the agent that it works for. */
export interface ConnectionOwner extends Page {
  readonly token: string | null;
  hello(): Hello;
  /** A session has begun or ended, or its socket has come or gone. */
  changed(): void;
  /** The hub serves another build of the agent. */
  outdated(version: string): void;
  /** The socket has not opened, and never has before. */
  unreachable(): void;
}

const MAX_RETRY_DELAY = 5000;
const FIRST_HEARTBEAT = 10_000;
/** Counting silent intervals, and not reading a clock, keeps a frozen or throttled tab from a false alarm. */
const SILENT_BEATS = 3;

/** Keeps a socket to the hub open, for ever, and a session on it. */
export class Connection {
  session: PageSession | undefined;
  /** Whether the hub has told this page to stay away. */
  dismissed = false;

  readonly #owner: ConnectionOwner;
  #socket: WebSocket | undefined;
  #running = false;
  #failures = 0;
  #helloAt = 0;
  /** The secret of the last session, even if that was given up: the hub may have dismissed it. */
  #secret: string | undefined;
  #retryTimer: number | undefined;
  #watchdog: number | undefined;
  #expiry: number | undefined;

  constructor(owner: ConnectionOwner) {
    this.#owner = owner;
  }

  /** Connects now, unless there is a socket already. */
  start(): void {
    this.#running = !this.dismissed;
    this.#open();
  }

  /** Ends the session for good, and makes no new one until {@link start}. */
  stop(reason: CloseReason): void {
    this.#running = false;
    this.session?.link.flush();
    this.#drop(Close.Unloaded);
    this.#end(reason);
  }

  #open(): void {
    if (this.#socket || !this.#running) return;
    clearTimeout(this.#retryTimer);

    const { hubUrl, token } = this.#owner;
    const protocols = token ? [SUBPROTOCOL, TOKEN_PREFIX + toHex(token)] : [SUBPROTOCOL];
    try {
      this.#listen((this.#socket = new WebSocket(`ws${hubUrl.slice(4)}ws`, protocols)));
    } catch {
      this.#retry();
    }
  }

  #listen(socket: WebSocket): void {
    let hello: Hello;
    let silentBeats = 0;
    let answeredAt = 0;
    const watch = (interval: number): void => {
      clearInterval(this.#watchdog);
      this.#watchdog = setInterval(() => {
        if (++silentBeats >= SILENT_BEATS) this.#retry();
      }, interval);
    };

    watch(FIRST_HEARTBEAT);
    socket.binaryType = 'arraybuffer';
    socket.onopen = (): void => {
      hello = this.#owner.hello();
      if (this.#secret) hello.resume = [this.#secret, this.session?.link.received ?? -1];
      this.#helloAt = now();
      socket.send(stringify(hello));
    };

    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
      silentBeats = 0;
      try {
        const session = this.session;
        if (!session?.connected) {
          const welcome = this.#greeted(json.parse(data as string) as Welcome | Outdated, hello, socket);
          if (welcome) watch(welcome.limits.heartbeat);
          answeredAt = now();
          return;
        }

        session.heard = true;
        session.link.receive(typeof data === 'string' ? data : new Uint8Array(data));
        // During a long download the hub's pings are stuck behind it, so it hears from us unasked.
        if (now() - answeredAt > session.limits.heartbeat) {
          answeredAt = now();
          session.link.sendEmpty(EmptyFrame.Ack);
        }
      } catch (error) {
        reportError(error);
        this.#end('protocol');
        this.#retry();
      }
    };

    // For a socket that the page's policy blocks, Chromium reports an error and no close.
    socket.onerror = this.#retry.bind(this);
    socket.onclose = ({ code, reason }): void => {
      if (code === Close.Dismissed) {
        this.dismissed = true;
        this.stop('closed');
        return;
      }
      if (code === Close.Ended) this.#end(reason as CloseReason);
      this.#retry();
    };
  }

  #greeted(answer: Welcome | Outdated, hello: Hello, socket: WebSocket): Welcome | undefined {
    if ('upgrade' in answer) {
      this.stop('restart');
      this.#owner.outdated(answer.upgrade);
      return undefined;
    }

    if (this.session?.welcome.id !== answer.id) this.#end('expired');
    const session = (this.session ??= new PageSession(this.#owner, answer, hello.info));
    clearTimeout(this.#expiry);
    this.#secret = answer.secret;
    this.#failures = 0;
    session.connected = true;
    // A welcome that was held up must not make the calls that were held up with it look prompt.
    const clockOffset = Math.min(now(), this.#helloAt + PROMPT) - answer.now;
    session.link.attach(socket as Socket, answer.received, clockOffset);
    this.#owner.changed();
    return answer;
  }

  #retry(): void {
    this.#drop();
    if (!this.#running) return;

    const failures = ++this.#failures;
    if (!this.#secret && failures === 2) this.#owner.unreachable();
    const longest = Math.min(MAX_RETRY_DELAY, 25 * 2 ** failures);
    this.#retryTimer = setTimeout(this.#attempt.bind(this), longest * (0.5 + Math.random() / 2));
  }

  /**
   * After each failed socket Firefox holds the next one back for longer, up to a minute. So once it is clear that
   * the hub is down, a plain request looks for it. A policy may allow only sockets, so one tries anyway,
   * though rarely enough for Firefox to have forgotten the last.
   */
  #attempt(): void {
    if (this.#failures < 6 || this.#failures % 20 === 0 || !('mozInnerScreenX' in window)) {
      this.#open();
      return;
    }

    const signal = AbortSignal.timeout(MAX_RETRY_DELAY);
    fetch(`${this.#owner.hubUrl}j`, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', signal }).then(
      this.#open.bind(this),
      () => {
        if (!this.#socket) this.#retry();
      },
    );
  }

  /** Lets go of the socket, so that nothing it still says is heard. */
  #drop(code?: number): void {
    const socket = this.#socket;
    this.#socket = undefined;
    clearInterval(this.#watchdog);
    clearTimeout(this.#retryTimer);
    if (socket) {
      socket.onopen = socket.onmessage = socket.onerror = socket.onclose = null;
      socket.close(code);
    }

    const session = this.session;
    if (!session?.connected) return;
    session.connected = false;
    session.link.detach();
    const { resumeWindow } = session.welcome;
    if (resumeWindow !== null) {
      this.#expiry = setTimeout(this.#end.bind(this, 'expired'), resumeWindow);
    }
    this.#owner.changed();
  }

  #end(reason: CloseReason): void {
    const session = this.session;
    clearTimeout(this.#expiry);
    this.session = undefined;
    session?.end(reason);
    this.#owner.changed();
  }
}

/** A subprotocol may hold only a few kinds of character. */
function toHex(text: string): string {
  return [...new TextEncoder().encode(text)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}
