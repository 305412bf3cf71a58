import { onAbort } from '../../shared/abort.js';
import { TabwireError, sessionClosed, type ErrorCode } from '../../shared/errors.js';
import { MAX_DELAY } from '../../shared/protocol.js';
import { aborted } from '../rpc/deadlines.js';
import type { BaseSession } from '../sessions/session.js';
import type { Deadline } from './deadline.js';

/** What the trackers of one hub have in common. */
export interface TrackerGroup {
  /** The hub's default timeout. */
  readonly timeout: number;
  /** The trackers that somebody waits on. They must not be garbage collected, even if nothing else refers to them. */
  readonly waiting: Set<PageTracker>;
  /** Set once the hub has closed. */
  readonly closedError: (() => Error) | undefined;
}

/** A new page may reach this process before the last answer of the old one does, as through another node. */
const LAST_ANSWER_WAIT = 500;

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TabwireError {
  return error instanceof TabwireError && codes.includes(error.code);
}

/** Follows one tab from session to session, and lets calls wait for its next page. */
export class PageTracker {
  /** The tab's newest session, which may have ended. */
  latest: BaseSession;

  readonly #group: TrackerGroup;
  readonly #listeners = new Set<() => void>();

  constructor(group: TrackerGroup, latest: BaseSession) {
    this.#group = group;
    this.latest = latest;
  }

  get defaultTimeout(): number {
    return this.#group.timeout;
  }

  /** The session of the page that the tab shows. */
  get current(): BaseSession | undefined {
    return this.latest.closeReason ? undefined : this.latest;
  }

  /** The current session if it has a socket. One without may never resume, and a call to it would then be lost. */
  get connected(): BaseSession | undefined {
    return this.current?.connected ? this.current : undefined;
  }

  /** Why the tab cannot be reached, in words for a `TIMEOUT`, if it cannot. */
  get absence(): string | undefined {
    if (!this.current) return "the tab shows a page without the hub's script tag, or has been closed";
    return this.connected ? undefined : 'the tab has lost its connection';
  }

  /** Has every wait check its condition again. */
  notify(): void {
    for (const listener of [...this.#listeners]) if (this.#listeners.has(listener)) listener();
  }

  /**
   * Resolves to the first truthy result of `check`, or to `undefined` after `timeout`. `check` runs at once and at
   * each change of the tab, synchronously and in the order of the waits, so calls that it starts keep their order.
   */
  async until<T>(
    check: () => T | false | undefined,
    timeout: number,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    if (signal?.aborted) throw aborted(signal.reason);

    const cleanups: (() => void)[] = [];
    return new Promise<T | undefined>((resolve, reject) => {
      const settle = (finish: () => void): void => {
        for (const cleanup of cleanups) cleanup();
        finish();
      };
      const look = (): boolean => {
        const { closedError } = this.#group;
        const result = !closedError && check();
        if (closedError) settle(() => reject(closedError()));
        else if (result) settle(() => resolve(result));
        return Boolean(closedError ?? result);
      };
      if (look()) return;

      cleanups.push(this.#listen(look));
      if (signal) cleanups.push(onAbort(signal, (reason) => settle(() => reject(aborted(reason)))));
      if (timeout > MAX_DELAY) return;
      const timer = setTimeout(() => settle(() => resolve(undefined)), timeout);
      cleanups.push(() => clearTimeout(timer));
    });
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

  #listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    this.#group.waiting.add(this);
    return () => {
      this.#listeners.delete(listener);
      if (!this.#listeners.size) this.#group.waiting.delete(this);
    };
  }
}
