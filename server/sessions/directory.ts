import type { CloseReason } from '../../shared/errors.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { Log } from '../util/log.js';
import type { Audience } from './broadcast.js';
import { DebugTab } from './debug-tab.js';
import type { EndpointSettings } from '../rpc/endpoint.js';
import { selectFrom } from './filter.js';
import type { BaseSession } from './session.js';
import type { SessionFilter } from '../types/sessions.js';
import type { Interest, Output } from '../relay/protocol.js';
import type { Relay } from '../relay/relay.js';

/** Hears what happens to the sessions of a directory. */
export interface DirectoryListener {
  /** Whether it also hears of sessions that other processes hold. */
  readonly seesRemote: boolean;
  readonly interest?: Interest;
  /** `isNews` is false for a session that may have begun long ago. */
  added?(session: BaseSession, isNews: boolean): void;
  changed?(session: BaseSession): void;
  ended?(session: BaseSession, reason: CloseReason): void;
  output?(session: BaseSession, output: Output): void;
  /** Some watcher's interest has changed. */
  interestChanged?(): void;
}

/** What a directory takes from its process. */
export interface DirectoryHome {
  readonly log: Log;
  readonly limits: WireLimits;
  readonly endpointSettings: EndpointSettings;
}

/** How long a listing waits for news that is on its way. */
const REFRESH_PATIENCE = 1000;

/** Every session that this process knows of, its own and others', and the processes that it shares them with. */
export class Directory implements Audience {
  readonly log: Log;
  readonly endpointSettings: EndpointSettings;
  readonly relays = new Set<Relay>();
  readonly debugTab = new DebugTab(() => {
    for (const relay of this.relays) relay.tellMark();
  });
  limits: WireLimits;
  joining: Promise<void> | undefined;

  readonly #sessions = new Map<string, BaseSession>();
  readonly #watchers = new Set<DirectoryListener>();

  constructor({ log, limits, endpointSettings }: DirectoryHome) {
    this.log = log;
    this.limits = limits;
    this.endpointSettings = endpointSettings;
  }

  get(id: string): BaseSession | undefined {
    return this.#sessions.get(id);
  }

  /** In the order in which this process heard of them. */
  select(filters: readonly SessionFilter[]): BaseSession[] {
    return selectFrom(this.#sessions, filters);
  }

  /** A tab that has moved to another node may still be listed at the one it left. */
  newestOfTab(tabId: string): BaseSession | undefined {
    const sessions = this.select([{ tabId }]);
    return sessions.findLast(({ connected }) => connected) ?? sessions.at(-1);
  }

  watch(watcher: DirectoryListener): void {
    this.#watchers.add(watcher);
  }

  unwatch(watcher: DirectoryListener): void {
    this.#watchers.delete(watcher);
    this.interestChanged();
  }

  /** The output that watchers want of this process's own sessions, or of remote ones. */
  interestIn(which: 'own' | 'remote'): Interest {
    const watchers = [...this.#watchers].filter(({ seesRemote }) => seesRemote || which === 'own');
    return [watchers.some(({ interest }) => interest?.[0]), watchers.some(({ interest }) => interest?.[1])];
  }

  interestChanged(): void {
    for (const watcher of this.#watchers) watcher.interestChanged?.();
  }

  add(session: BaseSession, isNews = true): void {
    this.#sessions.set(session.id, session);
    // One watcher's listeners may end it before the next has heard of it.
    this.#tell(session, (watcher) => {
      if (!session.closeReason) watcher.added?.(session, isNews);
    });
  }

  changed(session: BaseSession): void {
    if (this.get(session.id) === session) this.#tell(session, (watcher) => watcher.changed?.(session));
  }

  remove(session: BaseSession, reason: CloseReason): void {
    if (this.#sessions.delete(session.id)) this.#tell(session, (watcher) => watcher.ended?.(session, reason));
  }

  output(session: BaseSession, output: Output): void {
    this.#tell(session, (watcher) => watcher.output?.(session, output));
  }

  /** Resolves when what the other hosts had to say has arrived. It does not wait long for a silent one. */
  async refresh(): Promise<void> {
    if (this.joining) await this.joining;
    const hosts = [...this.relays].filter((relay) => !relay.isToAttached);
    await Promise.all(hosts.map((relay) => relay.sync(REFRESH_PATIENCE)));
  }

  /**
   * Resolves when the other processes have heard all that happened here. A node that is lost meanwhile hears it
   * when it is back. An attached process may be stopped in a debugger, and must not hold up the hub.
   */
  async replicate(): Promise<void> {
    if (this.joining) await this.joining;
    await Promise.all(
      [...this.relays].map((relay) => relay.sync(relay.isToAttached ? REFRESH_PATIENCE : Infinity)),
    );
  }

  #tell(session: BaseSession, tell: (watcher: DirectoryListener) => void): void {
    for (const watcher of this.#watchers) if (watcher.seesRemote || !session.isRemote) tell(watcher);
  }
}
