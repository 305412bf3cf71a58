import type { CloseReason } from '../shared/errors.js';
import { stringify } from '../shared/json.js';
import { EmptyFrame, byChannel, type ReceivedMessage } from '../shared/link/frame.js';
import { Link, type LinkListener, type LinkSettings } from '../shared/link/link.js';
import type { Peer } from '../shared/peer/peer.js';
import {
  HUB_CHANNEL,
  SESSION_CHANNEL,
  type AgentMessage,
  type HubMessage,
  type SessionInfo,
  type Welcome,
  type WireLimits,
} from '../shared/protocol.js';
import { PageEndpoint, type PageServices } from './endpoint.js';
import { Loader, type LoaderHost } from './loader.js';
import type { Watch } from './modules/output.js';

/** What a session needs of its page. */
export interface Page {
  /** The hub's address, with a trailing slash. */
  readonly hubUrl: string;
  readonly nonce: string;
  /** Gives `known` itself while that is still true. */
  info(known?: SessionInfo): SessionInfo;
}

/** With more than this unacknowledged, console lines are dropped, to leave room for calls. */
const OUTPUT_BACKLOG = 1 << 20;

/** One stay of this page at the hub. It outlives its sockets. */
export class PageSession implements LinkListener, LinkSettings, LoaderHost {
  readonly welcome: Welcome;
  readonly limits: WireLimits;
  readonly catchesUp = true;
  readonly link: Link;
  connected = false;
  ended = false;
  /** Set by each message from the hub. */
  heard = false;

  readonly #page: Page;
  readonly #channels = new Map<number, PageEndpoint>();
  /** The peer that nearly every message is for. */
  #hub: Peer | undefined;
  readonly #loader = new Loader(this);
  readonly #services: PageServices;
  #watch: Watch | undefined;
  /** Messages that wait for the code of `#watch`, so that it misses none of their output. */
  #waiting: ReceivedMessage[] | undefined;
  #info: SessionInfo;
  #holds = 0;

  /** `info` is what the hub has been told so far. */
  constructor(page: Page, welcome: Welcome, info: SessionInfo) {
    this.#page = page;
    this.welcome = welcome;
    this.#info = info;
    this.#services = { nonce: page.nonce, shared: new Map(), holdTimeouts: () => this.#holdTimeouts() };

    this.limits = welcome.limits;
    this.link = new Link(this, this);
  }

  /** In a microtask, behind those that the calls have queued: there frameworks set the title and the address. */
  schedule(): void {
    void Promise.resolve().then(this.flush.bind(this));
  }

  /** Sends what is waiting. A call that changed the title or the address has that news travel with its result. */
  flush(): void {
    const info = this.#page.info(this.#info);
    if (info !== this.#info) this.#tell(['info', (this.#info = info)]);
    this.link.flush();
  }

  /** The peer on a channel. The first message on a channel opens it. */
  peer(number: number): Peer {
    if (number === HUB_CHANNEL && this.#hub) return this.#hub;
    let channel = this.#channels.get(number);
    if (!channel) {
      channel = new PageEndpoint(this.link.port(number), this.#loader, this.#services);
      this.#channels.set(number, channel);
      if (number === HUB_CHANNEL) this.#hub = channel.peer;
    }
    return channel.peer;
  }

  deliver(arrivals: ReceivedMessage[]): void {
    if (this.ended) return;
    if (this.#waiting) {
      this.#waiting = this.#waiting.concat(arrivals);
      return;
    }

    const first = arrivals[0]?.channel;
    if (first && arrivals.every(({ channel }) => channel === first)) {
      this.peer(first).receive(arrivals);
      return;
    }

    const channels = byChannel(arrivals);
    const notices = channels.get(SESSION_CHANNEL)?.map(({ message }) => message as HubMessage) ?? [];
    channels.delete(SESSION_CHANNEL);
    for (const notice of notices) {
      const loading = notice[0] === 'output' && !this.#watch && this.#loadOutput(notice[1], notice[2]);
      if (!loading) continue;
      this.#waiting = arrivals;
      void loading.then(() => {
        const waiting = this.#waiting ?? [];
        this.#waiting = undefined;
        this.deliver(waiting);
      });
      return;
    }

    // Output is watched before the frame's calls, which may log, and a channel is closed after its last words.
    for (const notice of notices) if (notice[0] === 'watch') this.#watch?.(notice[1], notice[2]);
    // A call may end the session, as by leaving the page.
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition
    for (const [number, messages] of channels) if (!this.ended) this.peer(number).receive(messages);
    for (const notice of notices) {
      if (notice[0] !== 'close') continue;
      this.#channels.get(notice[1])?.close('unreachable');
      this.#channels.delete(notice[1]);
    }
  }

  end(reason: CloseReason): void {
    this.ended = true;
    this.link.close();
    this.#watch?.(false, false);
    for (const channel of this.#channels.values()) channel.close(reason);
    this.#channels.clear();
  }

  isReachable(): boolean {
    const { heard } = this;
    this.heard = false;
    this.link.sendEmpty(EmptyFrame.Ping);
    return heard;
  }

  moduleUrl(hash: string): string {
    return `${this.#page.hubUrl}m/${this.welcome.moduleKey}/${hash}`;
  }

  loaded(hash: string): void {
    this.#tell(['loaded', hash]);
  }

  #loadOutput(hash: string, source: string | null): Promise<void> | undefined {
    const tell = (notice: AgentMessage): void => {
      if (this.link.backlog < Math.min(OUTPUT_BACKLOG, this.limits.bufferedBytes / 2)) this.#tell(notice);
    };
    return this.#loader.load(
      hash,
      source,
      (create) => (this.#watch = create(tell) as Watch),
      () => (this.#watch = (): void => undefined),
    );
  }

  #tell(notice: AgentMessage): void {
    if (!this.ended) this.link.post(SESSION_CHANNEL, { text: stringify(notice) });
  }

  #holdTimeouts(): () => void {
    let holding = true;
    if (this.#holds++ === 0) this.#tell(['waiting', true]);
    return () => {
      if (holding && --this.#holds === 0) this.#tell(['waiting', false]);
      holding = false;
    };
  }
}
