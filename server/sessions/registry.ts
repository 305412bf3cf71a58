import { createHash } from 'node:crypto';
import type { CloseReason } from '../../shared/errors.js';
import type { LinkSettings } from '../../shared/link/link.js';
import type { Hello, WireLimits } from '../../shared/protocol.js';
import type { Log } from '../log.js';
import type { Settings } from '../options.js';
import { Recent } from '../shipping/recent.js';
import { BootHooks } from './boot.js';
import type { Audience } from './broadcast.js';
import { Callbacks } from './callbacks.js';
import type { DriverSettings } from './driver.js';
import { Events } from './events.js';
import { matches } from './filter.js';
import { LocalSession, type SessionHome } from './local-session.js';
import { linkSettings } from './tab.js';
import type { SessionFilter } from './types.js';
import { Waiters } from './waiters.js';

/** How many dismissed pages are remembered, in case they had no socket to hear of it. */
const MAX_DISMISSED = 10_000;

/** The sessions that this process holds, from their arrival to their end. */
export class Registry implements SessionHome, Audience {
  readonly log: Log;
  readonly limits: WireLimits;
  readonly token: string | undefined;
  readonly linkSettings: LinkSettings;
  readonly driverSettings: DriverSettings;
  readonly events: Events;
  readonly boot: BootHooks;
  readonly waiters = new Waiters(this);

  readonly #byId = new Map<string, LocalSession>();
  readonly #bySecret = new Map<string, LocalSession>();
  readonly #byModuleKey = new Map<string, LocalSession>();
  /** The newest session of each tab. */
  readonly #byTabId = new Map<string, LocalSession>();
  readonly #dismissed = new Recent<string, true>(MAX_DISMISSED);

  constructor({ limits, token, timeout, exposeErrors }: Settings, log: Log) {
    this.log = log;
    this.limits = limits;
    this.token = token;
    this.linkSettings = linkSettings(limits);
    this.driverSettings = { timeout, callbacks: new Callbacks(log, exposeErrors) };
    this.boot = new BootHooks(log);
    this.events = new Events(log, () => {
      for (const session of this.#byId.values()) this.#watchOutput(session);
    });
  }

  get size(): number {
    return this.#byId.size;
  }

  /** In order of arrival. */
  select(filters: readonly SessionFilter[]): LocalSession[] {
    const id = filters.find((filter) => filter.id !== undefined)?.id;
    const candidates = id === undefined ? [...this.#byId.values()] : [this.#byId.get(id) ?? []].flat();
    return candidates.filter((session) => filters.every((filter) => matches(session, filter)));
  }

  withSecret(secret: string): LocalSession | undefined {
    return this.#bySecret.get(secret);
  }

  withModuleKey(key: string): LocalSession | undefined {
    return this.#byModuleKey.get(key);
  }

  newestOfTab(tabId: string): LocalSession | undefined {
    return this.#byTabId.get(tabId);
  }

  isDismissed(secret: string): boolean {
    return this.#dismissed.get(secret) === true;
  }

  /** A session for a page that has said hello. Nobody knows of it until {@link add}. */
  create(hello: Hello): LocalSession {
    const tabId = createHash('sha256').update(hello.tab).digest('hex').slice(0, 20);
    // A tab shows one page at a time, so an earlier one that is waiting to resume never will.
    const earlier = this.#byTabId.get(tabId);
    if (earlier && !earlier.connected) earlier.tab.end('unloaded');
    return new LocalSession(this, tabId, hello);
  }

  /** Lists a new session, announces it and boots it. */
  add(session: LocalSession): void {
    this.#byId.set(session.id, session);
    this.#bySecret.set(session.tab.secret, session);
    this.#byTabId.set(session.tabId, session);
    if (session.tab.strict) this.#byModuleKey.set(session.tab.moduleKey, session);
    if (this.events.has('console') || this.events.has('pageerror')) this.#watchOutput(session);

    this.events.emit('session', session);
    void this.boot.run(session).then(() => {
      session.markReady();
      return this.changed(session);
    });
  }

  changed(session: LocalSession): Promise<void> {
    const isSuperseded = !session.connected && (this.#byTabId.get(session.tabId) ?? session) !== session;
    if (isSuperseded) session.tab.end('unloaded');
    this.waiters.offer(session);
    return Promise.resolve();
  }

  ended(session: LocalSession, reason: CloseReason): void {
    if (!this.#byId.delete(session.id)) return;
    this.#bySecret.delete(session.tab.secret);
    this.#byModuleKey.delete(session.tab.moduleKey);
    if (this.#byTabId.get(session.tabId) === session) this.#byTabId.delete(session.tabId);
    if (reason === 'closed') this.#dismissed.set(session.tab.secret, true);
    this.events.emit('close', session, reason);
  }

  endAll(reason: CloseReason): void {
    for (const session of this.select([])) session.tab.end(reason);
  }

  #watchOutput(session: LocalSession): void {
    session.tab.tell(['watch', this.events.has('console'), this.events.has('pageerror')]);
  }
}
