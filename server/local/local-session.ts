import { randomBytes } from 'node:crypto';
import type { CloseReason } from '../../shared/errors.js';
import type { ReceivedMessage } from '../../shared/link/frame.js';
import type { LinkSettings } from '../../shared/link/link.js';
import { HUB_CHANNEL, type AgentMessage, type Hello, type SessionInfo } from '../../shared/protocol.js';
import type { Log } from '../util/log.js';
import type { Output } from '../relay/protocol.js';
import type { Script } from '../code/linker.js';
import { ServerEndpoint, type EndpointSettings } from '../rpc/endpoint.js';
import { withoutToken } from './agent-messages.js';
import {
  BaseSession,
  assertGroup,
  regrouped,
  type OpenChannel,
  type ChannelListener,
} from '../sessions/session.js';
import { SessionTransport, type TabOwner } from './transport.js';
import type { SessionAuth } from '../types/sessions.js';

/** What the sessions of one hub have in common, and whom they tell of changes. */
export interface SessionHome {
  readonly log: Log;
  readonly token: string | undefined;
  readonly linkSettings: LinkSettings;
  readonly endpointSettings: EndpointSettings;
  /** Something about the session that others can see has changed. */
  changed(session: LocalSession): void;
  /** Resolves when other processes know of every change so far. It never rejects. */
  spread(): Promise<void>;
  output(session: LocalSession, output: Output): void;
  ended(session: LocalSession, reason: CloseReason): void;
}

/** A session whose socket this process holds. */
export class LocalSession extends BaseSession implements TabOwner {
  readonly id = randomBytes(6).toString('hex');
  readonly tabId: string;
  readonly transport: SessionTransport;
  showsDialog = false;

  readonly #home: SessionHome;
  #info: SessionInfo;
  #auth: SessionAuth | undefined;
  #groups: readonly string[] = NO_GROUPS;
  #endpoint: ServerEndpoint | undefined;

  constructor(home: SessionHome, tabId: string, hello: Hello) {
    super(home.log);
    this.#home = home;
    this.tabId = tabId;
    this.#info = this.#cleaned(hello.info);
    this.transport = new SessionTransport(this, home.linkSettings, hello.strict);
  }

  get info(): SessionInfo {
    return this.#info;
  }

  get auth(): SessionAuth | undefined {
    return this.#auth;
  }

  get groups(): readonly string[] {
    return this.#groups;
  }

  get connected(): boolean {
    return this.transport.connected;
  }

  get strict(): boolean {
    return this.transport.strict;
  }

  get endpoint(): ServerEndpoint {
    if (this.#endpoint) return this.#endpoint;

    const endpoint = new ServerEndpoint(
      this,
      this.transport.link.port(HUB_CHANNEL),
      this.transport,
      this.#home.endpointSettings,
    );
    endpoint.deadlines.pause(this.showsDialog);
    if (this.closeReason) endpoint.close(this.closeReason);
    return (this.#endpoint = endpoint);
  }

  /** Takes what admission found out about a socket of this session. */
  admit(auth: SessionAuth | undefined): void {
    this.#auth = auth;
  }

  join(group: string): Promise<void> {
    return this.#regroup('join', group);
  }

  leave(group: string): Promise<void> {
    return this.#regroup('leave', group);
  }

  async close(): Promise<void> {
    this.transport.end('closed');
    await this.#home.spread();
  }

  openChannel(end: ChannelListener): OpenChannel {
    return this.transport.openChannel(end);
  }

  publish(module: Script): void {
    this.transport.publish(module);
  }

  endForProtocolError(): void {
    this.transport.end('protocol');
  }

  receive(arrivals: ReceivedMessage[]): void {
    this.endpoint.peer.receive(arrivals);
  }

  notice(notice: AgentMessage): void {
    switch (notice[0]) {
      case 'info':
        this.#info = this.#cleaned({ ...notice[1], firstForPage: this.#info.firstForPage });
        this.#home.changed(this);
        break;
      case 'waiting':
        this.showsDialog = notice[1];
        this.#endpoint?.deadlines.pause(this.showsDialog);
        this.#home.changed(this);
        break;
      case 'console':
      case 'pageerror':
        this.#home.output(this, notice);
        break;
      default:
    }
  }

  connectionChanged(): void {
    this.#home.changed(this);
  }

  ended(reason: CloseReason): void {
    this.markClosed(reason);
    this.#endpoint?.close(reason);
    this.#home.ended(this, reason);
  }

  async #regroup(verb: 'join' | 'leave', group: string): Promise<void> {
    assertGroup(group, verb);
    this.#groups = regrouped(this.#groups, verb, group);
    this.#home.changed(this);
    await this.#home.spread();
  }

  #cleaned(info: SessionInfo): SessionInfo {
    return { ...info, url: withoutToken(info.url, this.#home.token) };
  }
}

const NO_GROUPS: readonly string[] = Object.freeze([]);
