import { randomBytes } from 'node:crypto';
import type { CloseReason } from '../../shared/errors.js';
import type { Arrival } from '../../shared/link/frame.js';
import type { LinkSettings } from '../../shared/link/link.js';
import { HUB_CHANNEL, type AgentNotice, type Hello, type SessionInfo } from '../../shared/protocol.js';
import type { Log } from '../log.js';
import type { Output } from '../relay/protocol.js';
import type { Module } from '../shipping/linker.js';
import { Driver, type DriverSettings } from './driver.js';
import { withoutToken } from './notices.js';
import { BaseSession, assertGroup, regrouped, type OpenChannel, type RelayEnd } from './session.js';
import { Tab, type TabOwner } from './tab.js';
import type { SessionAuth } from './types.js';

/** What the sessions of one hub have in common, and whom they tell of changes. */
export interface SessionHome {
  readonly log: Log;
  readonly token: string | undefined;
  readonly linkSettings: LinkSettings;
  readonly driverSettings: DriverSettings;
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
  readonly tab: Tab;
  waiting = false;

  readonly #home: SessionHome;
  #info: SessionInfo;
  #auth: SessionAuth | undefined;
  #groups: readonly string[] = NO_GROUPS;
  #driver: Driver | undefined;

  constructor(home: SessionHome, tabId: string, hello: Hello) {
    super(home.log);
    this.#home = home;
    this.tabId = tabId;
    this.#info = this.#cleaned(hello.info);
    this.tab = new Tab(this, home.linkSettings, hello.strict);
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
    return this.tab.connected;
  }

  get strict(): boolean {
    return this.tab.strict;
  }

  get driver(): Driver {
    if (this.#driver) return this.#driver;

    const driver = new Driver(this, this.tab.link.port(HUB_CHANNEL), this.tab, this.#home.driverSettings);
    driver.deadlines.pause(this.waiting);
    if (this.closeReason) driver.close(this.closeReason);
    return (this.#driver = driver);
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
    this.tab.end('closed');
    await this.#home.spread();
  }

  openChannel(end: RelayEnd): OpenChannel {
    return this.tab.openChannel(end);
  }

  publish(module: Module): void {
    this.tab.publish(module);
  }

  expel(): void {
    this.tab.end('protocol');
  }

  receive(arrivals: Arrival[]): void {
    this.driver.peer.receive(arrivals);
  }

  notice(notice: AgentNotice): void {
    switch (notice[0]) {
      case 'info':
        this.#info = this.#cleaned({ ...notice[1], firstForPage: this.#info.firstForPage });
        this.#home.changed(this);
        break;
      case 'waiting':
        this.waiting = notice[1];
        this.#driver?.deadlines.pause(this.waiting);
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
    this.#driver?.close(reason);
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
