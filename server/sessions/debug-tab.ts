import { assertFunction } from '../util/checks.js';
import { markOf } from '../code/marks.js';
import { assertSession, inScope } from '../code/scope.js';
import type { Log } from '../util/log.js';
import type { BaseSession } from './session.js';
import type { Session } from '../types/sessions.js';

/** Which tab is marked for debugging. Where several processes set it, the latest wins. */
export class DebugTab {
  tabId: string | undefined;
  /** When it was set. It only grows, whatever the clocks say. */
  stamp = 0;
  readonly #changed: (() => void) | undefined;

  constructor(changed?: () => void) {
    this.#changed = changed;
  }

  set(session: Session | undefined): void {
    if (session !== undefined) assertSession(session, 'setDebugSession');
    this.adopt(Math.max(Date.now(), this.stamp + 1), session?.tabId);
  }

  /** Takes a mark unless it is older than this one. A tie goes the same way in every process. */
  adopt(stamp: number, tabId: string | undefined): void {
    if (stamp < this.stamp || (stamp === this.stamp && (tabId ?? '') <= (this.tabId ?? ''))) return;
    this.stamp = stamp;
    this.tabId = tabId;
    this.#changed?.();
  }

  /** The session that the marked tab has now. */
  findIn(sessions: { newestOfTab(tabId: string): BaseSession | undefined }): BaseSession | undefined {
    return this.tabId === undefined ? undefined : sessions.newestOfTab(this.tabId);
  }
}

/** Runs `fn` in the scope of the debug session, if there is one. */
export async function inDebugSession<T>(
  session: BaseSession | undefined,
  fn: (session: Session) => T,
  log: Log,
): Promise<Awaited<T> | undefined> {
  assertFunction(fn, 'inDebugSession');
  if (!session) {
    log.warn(
      'There is no debug session, so inDebugSession() did nothing. Mark one with hub.setDebugSession(session).',
    );
    return undefined;
  }
  // A marked function may be bound for the page, where a session cannot go.
  return await inScope(session, () => (markOf(fn) ? (fn as () => T)() : fn(session.session)));
}
