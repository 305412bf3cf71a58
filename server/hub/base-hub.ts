import { markOf } from '../code/marks.js';
import { assertSession, withSession } from '../code/scope.js';
import { Broadcast } from '../sessions/broadcast.js';
import type { Directory } from '../sessions/directory.js';
import { checkFilter } from '../sessions/filter.js';
import { TabRegistry } from '../tabs/registry.js';
import type { CallOptions } from '../types/functions.js';
import type { HubEvents, Session, SessionFilter } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';
import { assertFunction } from '../util/checks.js';
import type { Tabs } from './types.js';

/** The methods for finding and calling tabs, which `createHub` and `connect` have in common. */
export abstract class BaseHub extends Broadcast implements Tabs {
  readonly #directory: Directory;

  constructor(directory: Directory) {
    super(directory);
    this.#directory = directory;
    const tabs = new TabRegistry(directory);
    directory.tabOf = (session) => tabs.tabOf(session);
  }

  sessions(): Session[] {
    return this.#directory.list().map(({ session }) => session);
  }

  async findSessions(filter: SessionFilter = {}): Promise<Session[]> {
    const checked = checkFilter(filter);
    await this.#directory.refresh();
    return this.#directory.select([checked]).map(({ session }) => session);
  }

  async findSession(id: string): Promise<Session | undefined> {
    return (await this.findSessions({ id }))[0];
  }

  waitForSession(filter: SessionFilter = {}, options: CallOptions = {}): Promise<Session> {
    return this.#directory.waiters.wait(filter, options, 'waitForSession()');
  }

  async waitForTab(filter: SessionFilter = {}, options: CallOptions = {}): Promise<Tab> {
    return (await this.#directory.waiters.wait(filter, options, 'waitForTab()')).tab;
  }

  setDebugSession(session: Session | undefined): Promise<void> {
    if (session !== undefined) assertSession(session, 'setDebugSession');
    this.#directory.debugTab.set(session?.tabId);
    return this.#directory.replicate().then(() => {
      if (this.#directory.detached) throw this.#directory.detached();
    });
  }

  get debugSession(): Session | undefined {
    const { tabId } = this.#directory.debugTab;
    return tabId === undefined ? undefined : this.#directory.newestOfTab(tabId)?.session;
  }

  async inDebugSession<T>(fn: (session: Session) => T): Promise<Awaited<T> | undefined> {
    assertFunction(fn, 'inDebugSession');
    const session = this.debugSession;
    // A marked function gets no argument, because it may run in the page, where a session cannot be sent.
    if (session) return await withSession(session, () => (markOf(fn) ? (fn as () => T)() : fn(session)));

    this.#directory.log.warn(
      'There is no debug session, so inDebugSession() did nothing. Mark one with hub.setDebugSession(session).',
    );
    return undefined;
  }

  get recording(): boolean {
    return this.#directory.recording;
  }

  on<E extends keyof HubEvents>(event: E, listener: HubEvents[E]): () => void {
    return this.#directory.events.on(event, listener);
  }
}
