import { isDeepStrictEqual } from 'node:util';
import { sessionClosed } from '../../shared/errors.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { Directory } from '../sessions/directory.js';
import { BaseSession, clusterUnavailable, type PageSummary } from '../sessions/session.js';
import { waitFor } from '../sessions/wait.js';
import type { Tab } from '../types/tabs.js';
import type { Log } from '../util/log.js';
import type { Deadline } from './deadline.js';

/** What the trackers of one hub have in common. */
export interface TrackerGroup {
  readonly directory: Directory;
  /** The trackers that somebody waits on. They must not be garbage collected, even if nothing else refers to them. */
  readonly waiting: Set<PageTracker>;
  /** The tab has a new state, session or info. */
  announce(tracker: PageTracker): void;
}

/** How long a tab gets to show its next page, before it counts as gone. */
export const NEXT_PAGE_WAIT = 5000;
/** A new page may reach this process before the last answer of the old one does, as through another node. */
const LAST_ANSWER_WAIT = 500;

/** Follows one tab from session to session. It knows the tab's state, and lets calls wait for its next page. */
export class PageTracker {
  readonly #group: TrackerGroup;
  readonly #listeners = new Set<() => void>();
  #latest: PageSummary;
  /** Set from the end of the latest page until the next one comes, or the tab counts as gone. */
  #nextPageTimer: NodeJS.Timeout | undefined;
  #announced: unknown[] | undefined;

  /** Call {@link update} next. */
  constructor(group: TrackerGroup, latest: PageSummary) {
    this.#group = group;
    this.#latest = latest;
  }

  /** The tab's newest page, which may have ended. It is a session, unless only the tab's records tell of it. */
  get latest(): PageSummary {
    return this.#latest;
  }

  get defaultTimeout(): number {
    return this.#group.directory.endpointSettings.timeout;
  }

  get log(): Log {
    return this.#group.directory.log;
  }

  /** The limits of the tab's page, which another node may have set. */
  get limits(): WireLimits {
    return this.current?.endpoint.peer.limits ?? this.#group.directory.limits;
  }

  get state(): Tab['state'] {
    if (this.#group.directory.closedError) return 'gone';
    if (this.connected) return 'connected';
    return (this.current ?? this.#nextPageTimer) ? 'away' : 'gone';
  }

  /** The session of the page that the tab shows. */
  get current(): BaseSession | undefined {
    return this.#latest instanceof BaseSession && !this.#latest.closeReason ? this.#latest : undefined;
  }

  /** The current session if it has a socket. One without may never resume, and a call to it would then be lost. */
  get connected(): BaseSession | undefined {
    return this.current?.connected ? this.current : undefined;
  }

  /** Whether the latest page has ended because the node that held it has closed, or has gone silent. */
  get hasLostNode(): boolean {
    const page = this.#latest;
    const reason = page instanceof BaseSession && page.isRemote ? page.closeReason : undefined;
    return reason === 'unreachable' || reason === 'shutdown';
  }

  /** Why the tab cannot be reached, in words for a `TIMEOUT`, if it cannot. */
  get absence(): string | undefined {
    if (this.hasLostNode) return 'the node that held the tab has gone, and no other node has it';
    if (!this.current) return "the tab shows a page without the hub's script tag, or has been closed";
    return this.connected ? undefined : 'the tab has lost its connection';
  }

  /** Takes in a change of one of the tab's pages. `isNew` is whether the tab has just opened that page. */
  update(page: PageSummary, isNew = false): void {
    // When the nodes of a cluster find each other again, they list their sessions in no particular order.
    const isBetter = page.endedAt === undefined && page.connected && !this.connected;
    if (isNew || isBetter) this.#latest = page;
    if (page === this.#latest) this.#awaitNextPage();
    this.#notify();
  }

  /** Takes in the last page that the tab's records tell of. It may have come and gone before this tracker was made. */
  recall(page: PageSummary): void {
    const { id, endedAt = Infinity } = this.#latest;
    if (page.id !== id && Number(page.endedAt) > endedAt) this.update(page, true);
  }

  /**
   * Waits for a condition on this tab, as {@link waitFor} does, unless the hub closes or the tab's node is cut off.
   * At each change the waits are checked in their order, so calls that they start keep their order too.
   */
  until<T>(
    check: () => T | false | undefined,
    timeout: number,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    const checkIfReachable = (): T | false | undefined => {
      const { closedError } = this.#group.directory;
      if (closedError) throw closedError();
      if (this.current?.isCutOff) throw clusterUnavailable('this tab cannot either');
      return check();
    };
    return waitFor(checkIfReachable, (look) => this.#listen(look), timeout, signal);
  }

  /** Waits until the tab shows a page that is connected. */
  async page(deadline: Deadline): Promise<BaseSession> {
    const session = await this.until(() => this.connected, deadline.timeLeft, deadline.signal);
    if (session) return session;
    throw deadline.timedOut(this.absence ?? 'the tab came back too late');
  }

  /**
   * Settles as `call` does, or rejects with `SESSION_CLOSED` once the tab shows a newer page. If the network
   * swallowed the old page's goodbye, its session lives on until its heartbeat fails.
   */
  whileShowing<T>(session: BaseSession, call: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const check = (): void => {
        if (this.latest !== session) timer ??= setTimeout(giveUp, LAST_ANSWER_WAIT);
      };
      const stop = this.#listen(check);
      const cleanUp = (): void => {
        stop();
        clearTimeout(timer);
      };
      const giveUp = (): void => {
        cleanUp();
        reject(sessionClosed('unloaded'));
      };
      check();
      call.finally(cleanUp).then(resolve, reject);
    });
  }

  #awaitNextPage(): void {
    clearTimeout(this.#nextPageTimer);
    this.#nextPageTimer = undefined;
    const { endedAt } = this.#latest;
    // The page may have ended on a machine whose clock is ahead.
    const timeLeft = endedAt === undefined ? 0 : NEXT_PAGE_WAIT - Math.max(0, Date.now() - endedAt);
    if (timeLeft <= 0 || this.#group.directory.closedError) return;

    this.#nextPageTimer = setTimeout(() => {
      this.#nextPageTimer = undefined;
      this.#notify();
    }, timeLeft).unref();
  }

  /** Has every wait check its condition again, and announces the tab if users can see a difference in it. */
  #notify(): void {
    for (const listener of [...this.#listeners]) if (this.#listeners.has(listener)) listener();

    const before = this.#announced;
    this.#announced = [this.state, this.current?.id, this.#latest.info];
    if (!isDeepStrictEqual(before, this.#announced)) this.#group.announce(this);
  }

  #listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    this.#group.waiting.add(this);
    return () => {
      this.#listeners.delete(listener);
      if (!this.#listeners.size) this.#group.waiting.delete(this);
    };
  }
}
