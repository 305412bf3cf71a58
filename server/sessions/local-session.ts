import { randomBytes } from 'node:crypto';
import { ERROR_CLASSES, define } from '../../shared/codec/forms.js';
import type { CloseReason } from '../../shared/errors.js';
import type { Arrival } from '../../shared/link/frame.js';
import type { LinkSettings } from '../../shared/link/link.js';
import { HUB_CHANNEL, type AgentNotice, type Hello, type SessionInfo } from '../../shared/protocol.js';
import { invalidArgument } from '../checks.js';
import type { Log } from '../log.js';
import { Driver, type DriverSettings } from './driver.js';
import type { Events } from './events.js';
import { withoutToken } from './notices.js';
import { BaseSession } from './session.js';
import { Tab, type TabOwner } from './tab.js';
import type { SessionAuth } from './types.js';

/** What the sessions of one hub have in common, and whom they tell of changes. */
export interface SessionHome {
  readonly log: Log;
  readonly events: Events;
  readonly token: string | undefined;
  readonly linkSettings: LinkSettings;
  readonly driverSettings: DriverSettings;
  /** Something about the session that others can see has changed. Resolves when they know. */
  changed(session: LocalSession): Promise<void>;
  ended(session: LocalSession, reason: CloseReason): void;
}

/** A session whose socket this process holds. */
export class LocalSession extends BaseSession implements TabOwner {
  readonly id = randomBytes(6).toString('hex');
  readonly tabId: string;
  readonly tab: Tab;
  /** Whether the tab shows a dialog, which stops the default timeout. */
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

  get driver(): Driver {
    if (this.#driver) return this.#driver;

    const driver = new Driver(this, this.tab.link.port(HUB_CHANNEL), this.tab, this.#home.driverSettings);
    driver.peer.outgoing.pause(this.waiting);
    if (this.closeReason) driver.close(this.closeReason);
    return (this.#driver = driver);
  }

  /** Takes what admission found out about a socket of this session. */
  admit(auth: SessionAuth | undefined): void {
    this.#auth = auth;
  }

  async join(group: string): Promise<void> {
    assertGroup(group, 'join');
    if (!this.#groups.includes(group)) this.#groups = Object.freeze([...this.#groups, group]);
    await this.#home.changed(this);
  }

  async leave(group: string): Promise<void> {
    assertGroup(group, 'leave');
    this.#groups = Object.freeze(this.#groups.filter((name) => name !== group));
    await this.#home.changed(this);
  }

  async close(): Promise<void> {
    this.tab.end('closed');
    await this.#home.changed(this);
  }

  receive(arrivals: Arrival[]): void {
    this.driver.peer.receive(arrivals);
  }

  notice(notice: AgentNotice): void {
    const { events } = this.#home;
    switch (notice[0]) {
      case 'info':
        this.#info = this.#cleaned({ ...notice[1], firstForPage: this.#info.firstForPage });
        void this.#home.changed(this);
        break;
      case 'waiting':
        this.waiting = notice[1];
        this.#driver?.peer.outgoing.pause(this.waiting);
        void this.#home.changed(this);
        break;
      case 'console':
        events.emit('console', this, { level: notice[1], text: notice[2] });
        break;
      case 'pageerror':
        if (events.has('pageerror'))
          events.emit('pageerror', this, pageError(this.driver, notice[1], notice[2], notice[3]));
        break;
      default:
    }
  }

  connectionChanged(): void {
    void this.#home.changed(this);
  }

  ended(reason: CloseReason): void {
    this.markClosed(reason);
    this.#driver?.close(reason);
    this.#home.ended(this, reason);
  }

  #cleaned(info: SessionInfo): SessionInfo {
    return { ...info, url: withoutToken(info.url, this.#home.token) };
  }
}

const NO_GROUPS: readonly string[] = Object.freeze([]);

export function assertGroup(group: unknown, caller: string): void {
  if (typeof group !== 'string' || !group) throw invalidArgument(caller, 'the name of a group', group);
}

/** An uncaught error as the page reported it, with its stack mapped to the files of the driver's process. */
export function pageError(driver: Driver, name: string, message: string, stack: string): Error {
  const error = new Error(message);
  const known =
    name !== 'DOMException' && Object.hasOwn(ERROR_CLASSES, name) ? ERROR_CLASSES[name] : undefined;
  if (known) Object.setPrototypeOf(error, known.prototype);
  else define(error, 'name', name, false);
  error.stack = driver.restack(`${name}: ${message}`, stack);
  return error;
}
