import { randomBytes } from 'node:crypto';
import { expectValid, type CloseReason } from '../../shared/errors.js';
import { FRAME_SIZE, byChannel, type ReceivedMessage, type Port } from '../../shared/link/frame.js';
import {
  Link,
  maxFrameBytes,
  type LinkListener,
  type LinkSettings,
  type Socket,
} from '../../shared/link/link.js';
import {
  Close,
  HUB_CHANNEL,
  SESSION_CHANNEL,
  type AgentMessage,
  type HubMessage,
  type WireLimits,
} from '../../shared/protocol.js';
import { OUTPUT_SOURCE } from '../generated/output.js';
import { scriptOf, type Script } from '../code/linker.js';
import { Recent } from '../util/recent.js';
import type { Publisher } from '../code/shipper.js';
import { Alarm } from '../util/alarm.js';
import { checkAgentMessage } from './agent-messages.js';

/** A socket as a tab uses it. */
export interface TabSocket extends Socket {
  /** Closes it, with a code if the page is to know why. Nothing more is heard from it. */
  close(code?: number, reason?: string): void;
}

/** Takes the messages of one channel. It may throw if they break the protocol. */
export interface ChannelEnd {
  receive(arrivals: ReceivedMessage[]): void;
}

/** Hears what happens to a tab. Its `receive` takes the hub's own channel. */
export interface TabOwner extends ChannelEnd {
  notice(notice: AgentMessage): void;
  /** It has got a socket, or lost one. */
  connectionChanged(): void;
  ended(reason: CloseReason): void;
}

const FRAME_HEAD = 1024;
const MIN_MODULES = 1000;
const MIN_MODULE_BYTES = 4 << 20;
let outputModule: Script | undefined;

function isForHub({ channel }: ReceivedMessage): boolean {
  return channel === HUB_CHANNEL;
}

/** The hub's end of one session's link: its socket of the moment, its channels, and the modules that it may import. */
export class SessionTransport implements LinkListener, Publisher {
  readonly link: Link;
  /** Proves that a socket comes from this session's page. */
  readonly secret = randomBytes(18).toString('base64url');
  readonly moduleKey = randomBytes(18).toString('base64url');
  readonly strict: boolean;

  readonly #owner: TabOwner;
  readonly #limits: WireLimits;
  #socket: TabSocket | undefined;
  #expiry: Alarm | undefined;
  #ended = false;
  #hasOutputCode = false;
  #modules: Recent<string, string> | undefined;
  #relays: Map<number, ChannelEnd> | undefined;
  #lastChannel = HUB_CHANNEL;

  constructor(owner: TabOwner, settings: LinkSettings, strict: boolean) {
    this.#owner = owner;
    this.#limits = settings.limits;
    this.strict = strict;
    this.link = new Link(settings, this);
  }

  get connected(): boolean {
    return this.#socket !== undefined;
  }

  /** Carries on over `socket`, in place of any other. The page has every frame up to `received`. */
  attach(socket: TabSocket, received: number): void {
    this.#socket?.close();
    this.#socket = socket;
    this.#expiry?.stop();
    this.#expiry = undefined;
    this.link.attach(socket, received);
  }

  /** The socket is gone. Unless another comes within `wait` milliseconds, the session ends for `reason`. */
  detach(wait: number, reason: CloseReason): void {
    this.#socket = undefined;
    this.link.detach();
    const deadline = performance.now() + wait;
    const expiry = (this.#expiry = new Alarm(() => {
      if (performance.now() >= deadline) this.end(reason);
      else expiry.ringBy(deadline);
    }));
    expiry.ringBy(deadline);
    this.#owner.connectionChanged();
  }

  /** Takes one WebSocket message. It throws if that breaks the protocol. */
  receive(data: string | Uint8Array): void {
    this.link.receive(data);
    // Past the limit, calls and results are refused. A tab that goes on calling would pile up the refusals.
    if (this.link.backlog > 2 * (this.#limits.bufferedBytes + maxFrameBytes(this.#limits)))
      this.end('overloaded');
  }

  deliver(arrivals: ReceivedMessage[]): void {
    // A frame is handled in one go, during which no other tab is served.
    expectValid((arrivals[1]?.frame.size ?? 0) <= FRAME_SIZE + FRAME_HEAD, 'frame');
    if (arrivals.every(isForHub)) {
      if (!this.#ended) this.#owner.receive(arrivals);
      return;
    }

    for (const [channel, messages] of byChannel(arrivals)) {
      if (this.#ended) return;
      expectValid(channel <= this.#lastChannel, 'channel');
      if (channel === HUB_CHANNEL) this.#owner.receive(messages);
      else if (channel === SESSION_CHANNEL) this.#takeNotices(messages);
      // A channel that is not there has been closed, which the page has yet to hear.
      else this.#relays?.get(channel)?.receive(messages);
    }
  }

  /** Has the page forward its console and its uncaught errors, or stop. */
  watch(logs: boolean, errors: boolean): void {
    if (!this.#hasOutputCode) {
      const module = (outputModule ??= scriptOf(OUTPUT_SOURCE));
      if (this.strict) this.publish(module);
      this.#tell(['output', module.hash, this.strict ? null : module.source]);
      this.#hasOutputCode = true;
    }
    this.#tell(['watch', logs, errors]);
  }

  #tell(notice: HubMessage): void {
    if (!this.#ended) this.link.post(SESSION_CHANNEL, { text: JSON.stringify(notice) });
  }

  /** Opens a channel for another process. Closing it makes the page drop all that the process held there. */
  openChannel(end: ChannelEnd): { port: Port; close: () => void } {
    const channel = ++this.#lastChannel;
    (this.#relays ??= new Map<number, ChannelEnd>()).set(channel, end);
    const close = (): void => {
      if (this.#relays?.delete(channel)) this.#tell(['close', channel]);
    };
    return { port: this.link.port(channel), close };
  }

  publish({ hash, source }: Script): void {
    if (this.#ended) return;
    // A page that never says that it has loaded them must not make them pile up.
    const { calls, bufferedBytes } = this.#limits;
    this.#modules ??= new Recent(calls + MIN_MODULES, Math.max(bufferedBytes, MIN_MODULE_BYTES));
    this.#modules.set(hash, source, source.length);
  }

  /** The source of a module that was published and that the page has not loaded yet. */
  module(hash: string): string | undefined {
    return this.#modules?.get(hash);
  }

  end(reason: CloseReason): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#expiry?.stop();
    this.#modules = this.#relays = undefined;

    // What was sent just before the end, such as a goodbye, still goes out.
    this.link.flush();
    this.link.close();
    this.#socket?.close(reason === 'closed' ? Close.Dismissed : Close.Ended, reason);
    this.#socket = undefined;
    this.#owner.ended(reason);
  }

  /** Of the notices that report a state, only the last in a frame matters. Each costs work, perhaps on every node. */
  #takeNotices(messages: ReceivedMessage[]): void {
    const notices = messages.map(({ message }) => checkAgentMessage(message));
    const last = new Map(notices.map((notice) => [notice[0], notice]));
    for (const notice of notices) {
      const isState = notice[0] === 'info' || notice[0] === 'waiting';
      if (!isState || last.get(notice[0]) === notice) this.#notice(notice);
    }
  }

  #notice(notice: AgentMessage): void {
    if (notice[0] === 'loaded') this.#modules?.delete(notice[1]);
    else if (!this.#ended) this.#owner.notice(notice);
  }
}
