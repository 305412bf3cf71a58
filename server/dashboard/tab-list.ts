import type { TabState, TabSummary } from '../../shared/dashboard.js';
import { browserName, type AnyHub } from '../tools/tabs.js';
import type { Session } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';
import { removeOnAbort } from './hub-source.js';

/** How long a tab stays listed after its page has gone, so that a reload does not move it. */
const GONE_TIME = 5000;
const MAX_TEXT_LENGTH = 500;

interface Entry {
  session: Session;
  errors: number;
  /** Set once the session has ended. */
  removal?: NodeJS.Timeout;
}

/** Keeps one entry for each of a hub's tabs, in order of arrival, until the signal aborts. */
export class TabList {
  readonly #entries = new Map<string, Entry>();
  readonly #onChange: (tabId: string) => void;

  constructor(hub: AnyHub, onChange: (tabId: string) => void, signal: AbortSignal) {
    this.#onChange = onChange;
    removeOnAbort(
      signal,
      hub.on('session', (session) => this.#add(session)),
      hub.on('change', (session) => this.#update(session)),
      hub.on('record', (session, { type }) => {
        if (type === 'error') this.#update(session, (entry) => entry.errors++);
      }),
      hub.on('close', (session) => {
        const remove = (): void => this.#update(session, () => this.#entries.delete(session.tabId));
        this.#update(session, (entry) => (entry.removal = setTimeout(remove, GONE_TIME).unref()));
      }),
      () => this.#entries.clear(),
    );
    for (const session of hub.sessions()) {
      this.#add(session);
      void this.#countErrors(session);
    }
  }

  get ids(): string[] {
    return [...this.#entries.keys()];
  }

  tab(id: string): Tab | undefined {
    return this.#entries.get(id)?.session.tab;
  }

  summary(id: string): TabSummary | undefined {
    const entry = this.#entries.get(id);
    if (!entry) return undefined;
    const { label = '', title, url, userAgent } = entry.session.info;
    return {
      id,
      sessionId: entry.session.id,
      label: label.slice(0, MAX_TEXT_LENGTH),
      title: title.slice(0, MAX_TEXT_LENGTH),
      url: url.slice(0, MAX_TEXT_LENGTH),
      device: browserName(userAgent),
      state: stateOf(entry),
      errors: entry.errors,
    };
  }

  #add(session: Session): void {
    this.#entries.set(session.tabId, { session, errors: 0 });
    this.#onChange(session.tabId);
  }

  /** News of a tab's earlier page is ignored. */
  #update(session: Session, change?: (entry: Entry) => unknown): void {
    const entry = this.#entries.get(session.tabId);
    if (entry?.session !== session) return;
    change?.(entry);
    this.#onChange(session.tabId);
  }

  /** Counts the errors from before this list was made. A hub that keeps no records has none to tell. */
  async #countErrors(session: Session): Promise<void> {
    const records = await session.tab.records({ type: 'error' }).catch(() => []);
    const count = records.filter(({ sessionId }) => sessionId === session.id).length;
    if (count) this.#update(session, (entry) => (entry.errors = Math.max(entry.errors, count)));
  }
}

function stateOf({ session, removal }: Entry): TabState {
  if (removal) return 'gone';
  if (!session.connected) return 'away';
  return session.info.visible ? 'connected' : 'hidden';
}
