import { createHash } from 'node:crypto';
import type { CloseReason } from '../../shared/errors.js';
import type { LinkSettings } from '../../shared/link/link.js';
import type { Hello, WireLimits } from '../../shared/protocol.js';
import type { Log } from '../util/log.js';
import type { Settings } from '../hub/options.js';
import { Directory } from '../sessions/directory.js';
import type { Interest, Output } from '../relay/protocol.js';
import { Recent } from '../util/recent.js';
import { BootHooks } from './boot.js';
import type { Audience } from '../sessions/broadcast.js';
import { Callbacks } from '../rpc/callbacks.js';
import { linkSettings } from './flush-scheduler.js';
import type { EndpointSettings } from '../rpc/endpoint.js';
import { Events } from '../sessions/events.js';
import { selectFrom } from '../sessions/filter.js';
import { LocalSession, type SessionHome } from './local-session.js';
import type { BaseSession } from '../sessions/session.js';
import type { SessionFilter } from '../types/sessions.js';
import { Waiters } from '../sessions/waiters.js';

/** How many dismissed pages are remembered, in case they had no socket to hear of it. */
const MAX_DISMISSED = 10_000;

/** The sessions that this process holds, from their arrival to their end. */
export class Registry implements SessionHome, Audience {
  readonly log: Log;
  readonly limits: WireLimits;
  readonly token: string | undefined;
  readonly linkSettings: LinkSettings;
  readonly endpointSettings: EndpointSettings;
  readonly events: Events;
  readonly boot: BootHooks;
  readonly waiters: Waiters;
  /** These sessions together with those of other processes. A hub that stands alone has none. */
  readonly directory: Directory | undefined;

  readonly #byId = new Map<string, LocalSession>();
  readonly #bySecret = new Map<string, LocalSession>();
  readonly #byModuleKey = new Map<string, LocalSession>();
  /** The newest session of each tab. */
  readonly #byTabId = new Map<string, LocalSession>();
  readonly #dismissed = new Recent<string, true>(MAX_DISMISSED);
  /** The output that the pages were last asked for. */
  #interest: Interest = [false, false];

  constructor({ limits, token, timeout, exposeErrors, control, cluster }: Settings, log: Log) {
    this.log = log;
    this.limits = limits;
    this.token = token;
    this.linkSettings = linkSettings(limits);
    this.endpointSettings = { timeout, callbacks: new Callbacks(log, exposeErrors) };
    this.boot = new BootHooks(log);
    this.events = new Events(log, () => this.#watchOutput());
    this.directory = (control ?? cluster) ? this.#createDirectory() : undefined;
    this.waiters = new Waiters(this.directory ?? this);
  }

  get size(): number {
    return this.#byId.size;
  }

  /** In order of arrival. */
  select(filters: readonly SessionFilter[]): LocalSession[] {
    return selectFrom(this.#byId, filters);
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
    this.#supersede(tabId);
    return new LocalSession(this, tabId, hello);
  }

  /** Lists a new session, announces it and boots it. */
  add(session: LocalSession): void {
    this.#byId.set(session.id, session);
    this.#bySecret.set(session.transport.secret, session);
    this.#byTabId.set(session.tabId, session);
    if (session.transport.strict) this.#byModuleKey.set(session.transport.moduleKey, session);
    if (this.#interest.includes(true)) session.transport.watch(...this.#interest);

    this.directory?.add(session);
    this.events.emit('session', session);
    void this.boot.run(session).then(() => {
      session.markReady();
      this.changed(session);
    });
  }

  changed(session: LocalSession): void {
    const isSuperseded = !session.connected && (this.#byTabId.get(session.tabId) ?? session) !== session;
    if (isSuperseded) session.transport.end('unloaded');
    this.waiters.offer(session);
    this.directory?.changed(session);
  }

  async spread(): Promise<void> {
    if (this.directory) await this.directory.replicate();
  }

  output(session: LocalSession, output: Output): void {
    this.events.output(session, output);
    this.directory?.output(session, output);
  }

  ended(session: LocalSession, reason: CloseReason): void {
    if (!this.#byId.delete(session.id)) return;
    this.#bySecret.delete(session.transport.secret);
    this.#byModuleKey.delete(session.transport.moduleKey);
    if (this.#byTabId.get(session.tabId) === session) this.#byTabId.delete(session.tabId);
    if (reason === 'closed') this.#dismissed.set(session.transport.secret, true);
    this.directory?.remove(session, reason);
    this.events.emit('close', session, reason);
  }

  endAll(reason: CloseReason): void {
    for (const session of this.select([])) session.transport.end(reason);
  }

  /** A tab shows one page at a time, so once it has a new one, an earlier one that waits to resume never will. */
  #supersede(tabId: string): void {
    const earlier = this.#byTabId.get(tabId);
    if (earlier && !earlier.connected) earlier.transport.end('unloaded');
  }

  #createDirectory(): Directory {
    const directory = new Directory(this);
    const offer = (session: BaseSession): void => {
      if (session.isRemote) this.waiters.offer(session);
    };
    directory.watch({
      seesRemote: true,
      added: (session, isNews) => {
        if (isNews && session.isRemote) this.#supersede(session.tabId);
        offer(session);
      },
      changed: offer,
      interestChanged: () => this.#watchOutput(),
    });
    return directory;
  }

  #watchOutput(): void {
    const [logs, errors] = this.directory?.interestIn('own') ?? [false, false];
    const interest = [logs || this.events.has('console'), errors || this.events.has('pageerror')] as const;
    if (interest.join() === this.#interest.join()) return;
    this.#interest = interest;
    for (const { transport: tab } of this.#byId.values()) tab.watch(...interest);
  }
}
