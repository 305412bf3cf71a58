import type { CloseReason } from '../shared/errors.js';
import { stringify } from '../shared/json.js';
import { EmptyFrame, byChannel, type ReceivedMessage } from '../shared/link/frame.js';
import { Link } from '../shared/link/link.js';
import type { Subscriber } from '../shared/page-module.js';
import type { Peer } from '../shared/peer/peer.js';
import { SESSION_CHANNEL } from '../shared/protocol.js';
import type { AgentMessage, HubMessage, ReportMessage, SessionInfo, Welcome } from '../shared/protocol.js';
import { PageEndpoint, type SessionServices } from './endpoint.js';
import { Loader } from './loader.js';
import type { Topics } from './topics.js';

/** What a session needs to know about its page. */
export interface Page {
  /** The hub's address, with a trailing slash. */
  readonly hubUrl: string;
  readonly nonce: string;
  readonly topics: Topics;
  /** The page's current info. It returns `known` itself if nothing has changed. */
  info(known?: SessionInfo): SessionInfo;
  /** Gives the session up because of an error in the agent. */
  fail(error: unknown): void;
}

/** Reports wait while more than this many bytes are unacknowledged, to leave room for calls. */
const MAX_BACKLOG_FOR_REPORTS = 1 << 20;

const lasting = new Map<string, unknown>();

/** The page's side of a session. It survives the loss of its socket. */
export class PageSession implements Subscriber {
  readonly welcome: Welcome;
  readonly link: Link;
  connected = false;
  ended = false;
  /** Set by each message from the hub, and cleared by {@link isReachable}. */
  heardFromHub = false;

  readonly #page: Page;
  /** One endpoint for each process that drives this page, by channel. */
  readonly #endpoints = new Map<number, PageEndpoint>();
  readonly #loader: Loader = new Loader(this);
  readonly #services: SessionServices;
  /** Messages that wait for a topic's module to load, so that it misses nothing that their calls cause. */
  #queued: ReceivedMessage[] | undefined;
  /** Messages that wait for a native dialog to close. Only Firefox delivers any meanwhile. */
  #held: ReceivedMessage[] | undefined;
  #isDialogOpen = false;
  /** The info that the hub has. */
  #info: SessionInfo;
  #timeoutHolds = 0;

  constructor(page: Page, welcome: Welcome, info: SessionInfo) {
    this.#page = page;
    this.welcome = welcome;
    this.#info = info;
    this.#services = {
      nonce: page.nonce,
      unrecorded: page.topics.unrecorded,
      shared: new Map(),
      lasting,
      holdTimeouts: () => this.#holdTimeouts(),
      flush: () => this.flush(),
      send: (message) => this.send(message),
    };
    this.link = new Link({
      limits: welcome.limits,
      inPage: true,
      // This microtask runs after those that the calls have queued, in which frameworks set the title and the URL.
      scheduleFlush: () => void Promise.resolve().then(() => this.flush()),
      deliver: (messages) => this.#deliver(messages),
    });
  }

  /** Sends what is queued. If a call changed the title or the URL, the new info travels with its result. */
  flush(): void {
    try {
      const info = this.#page.info(this.#info);
      if (info !== this.#info) this.send(['info', (this.#info = info)]);
      this.#page.topics.sendQueued();
      this.link.flush();
    } catch (error) {
      this.#fail(error);
    }
  }

  get hasRoomForReports(): boolean {
    const maxBacklog = Math.min(MAX_BACKLOG_FOR_REPORTS, this.welcome.limits.bufferedBytes / 2);
    return this.connected && this.link.backlog < maxBacklog;
  }

  /** The peer on a channel. The first message on a channel opens it. */
  peer(channel: number): Peer {
    let endpoint = this.#endpoints.get(channel);
    if (!endpoint) {
      endpoint = new PageEndpoint(
        this.link.port(channel),
        this.#loader,
        this.#services,
        this.#fail.bind(this),
      );
      this.#endpoints.set(channel, endpoint);
    }
    return endpoint.peer;
  }

  /** Sends a message on the session channel. */
  send(message: AgentMessage | ReportMessage): void {
    if (message[0] === 'native-dialog') this.#holdMessages(message[1] !== null);
    if (!this.ended) this.link.post(SESSION_CHANNEL, { text: stringify(message) });
  }

  end(reason: CloseReason): void {
    this.ended = true;
    this.#page.topics.detach(reason);
    this.link.close();
    for (const endpoint of this.#endpoints.values()) endpoint.close(reason);
    this.#endpoints.clear();
  }

  /** Whether the hub has been heard from since the last check. Each check pings it, for the next one. */
  isReachable(): boolean {
    const { heardFromHub } = this;
    this.heardFromHub = false;
    this.link.sendEmpty(EmptyFrame.Ping);
    return heardFromHub;
  }

  /** The URL from which a page that may not compile text imports a script. */
  scriptUrl(hash: string): string {
    return `${this.#page.hubUrl}m/${this.welcome.moduleKey}/${hash}`;
  }

  #deliver(messages: ReceivedMessage[]): void {
    if (this.ended) return;
    if (this.#queued) {
      this.#queued = this.#queued.concat(messages);
      return;
    }
    if (this.#held) {
      this.#held = this.#held.concat(messages);
      return;
    }

    const { topics } = this.#page;
    const channels = byChannel(messages);
    const fromHub = channels.get(SESSION_CHANNEL)?.map(({ message }) => message as HubMessage) ?? [];
    channels.delete(SESSION_CHANNEL);
    for (const message of fromHub) {
      const loading = message[0] === 'module' && topics.load(this.#loader, message[1], message[2]);
      if (!loading) continue;
      this.#queued = messages;
      loading
        .then(() => {
          const queued = this.#queued ?? [];
          this.#queued = undefined;
          this.#deliver(queued);
        })
        .catch(this.#fail.bind(this));
      return;
    }

    // Topics start before the frame's calls, which may log. A channel is closed after its last messages.
    for (const message of fromHub) if (message[0] === 'subscribe') topics.subscribe(message[1], this);
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- A call may end the session.
    for (const [channel, group] of channels) if (!this.ended) this.peer(channel).receive(group);
    for (const message of fromHub) {
      if (message[0] === 'flush') void topics.flush(message[1], this);
      if (message[0] !== 'close') continue;
      this.#endpoints.get(message[1])?.close('unreachable');
      this.#endpoints.delete(message[1]);
    }
  }

  /** They are let go in a microtask, after the script that has opened the dialog. That may open another first. */
  #holdMessages(isDialogOpen: boolean): void {
    this.#isDialogOpen = isDialogOpen;
    this.#held ??= [];
    Promise.resolve()
      .then(() => {
        const held = this.#held;
        if (this.#isDialogOpen || !held) return;
        this.#held = undefined;
        this.#deliver(held);
      })
      .catch(this.#fail.bind(this));
  }

  #fail(error: unknown): void {
    if (!this.ended) this.#page.fail(error);
  }

  #holdTimeouts(): () => void {
    let isHolding = true;
    if (this.#timeoutHolds++ === 0) this.send(['waiting', true]);
    return () => {
      if (isHolding && --this.#timeoutHolds === 0) this.send(['waiting', false]);
      isHolding = false;
    };
  }
}
