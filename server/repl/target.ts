import { TabwireError } from '../../shared/errors.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { Session } from '../types/sessions.js';
import { tabName, type AnyHub } from './tabs.js';

/** How long a call waits for the chosen tab, which may be in the middle of a reload. */
const RETURN_PATIENCE = 10_000;
/** No event says that a socket has dropped, or that another node has a new tab. */
const REFRESH_INTERVAL = 1000;

/** Where the prompt's calls go: to all tabs, or to one, whatever page it shows. */
export class PromptTarget {
  readonly #hub: AnyHub;
  readonly #changed: () => void;
  readonly #stops: (() => void)[];
  #known: Session[];
  /** The last session that the chosen tab was seen with. */
  #chosen: Session | undefined;
  #isRefreshing = false;
  #isStale = false;

  /** `changed` is called whenever the description may be another. */
  constructor(hub: AnyHub, changed: () => void) {
    this.#hub = hub;
    this.#changed = changed;
    this.#known = hub.sessions();

    const refresh = (): void => {
      this.#isStale = true;
      if (!this.#isRefreshing) void this.#refresh();
    };
    const timer = setInterval(refresh, REFRESH_INTERVAL).unref();
    this.#stops = [hub.on('session', refresh), hub.on('close', refresh), () => clearInterval(timer)];
    // So far it knows only of this node's tabs.
    refresh();
  }

  /** Whether one tab is chosen, even if it is away. */
  get isOneTab(): boolean {
    return this.#chosen !== undefined;
  }

  /** The session of the chosen tab, while it is connected. */
  get session(): Session | undefined {
    return this.#chosen?.connected ? this.#chosen : undefined;
  }

  /** The connected sessions that a call would go to. */
  get sessions(): Session[] {
    return (this.#chosen ? [this.#chosen] : this.#known).filter(({ connected }) => connected);
  }

  /** What the prompt says. */
  get description(): string {
    if (!this.#chosen) return `all(${this.sessions.length})`;
    return tabName(this.#chosen) + (this.#chosen.connected ? '' : ' (away)');
  }

  /** What `.use` could be given. */
  get names(): string[] {
    const labels = this.#known.flatMap(({ info }) => (info.label ? [info.label] : []));
    return [...new Set(['all', 'debug', ...labels, ...this.#known.map(({ id }) => id)])];
  }

  /** Picks the tab of a session, or with none all tabs. */
  choose(session: Session | undefined): void {
    this.#chosen = session;
    this.#changed();
  }

  /** Gives the result from the chosen tab, or the list of results from all. */
  run(fn: unknown, args: unknown[], signal: AbortSignal): Promise<unknown> {
    const runIn = (session: Session): Promise<unknown> => session.with({ signal }).run(fn as string, ...args);
    const chosen = this.#chosen;
    if (!chosen) return this.#hub.with({ signal }).all(fn as string, ...args);
    if (chosen.connected) return runIn(chosen);

    suppressRejections(args);
    return this.#awaitReturn(chosen, signal).then(runIn);
  }

  close(): void {
    for (const stop of this.#stops) stop();
  }

  async #awaitReturn(last: Session, signal: AbortSignal): Promise<Session> {
    try {
      return await this.#hub.waitForSession({ tabId: last.tabId }, { timeout: RETURN_PATIENCE, signal });
    } catch (error) {
      if (!(error instanceof TabwireError && error.code === 'TIMEOUT')) throw error;
      throw new TabwireError(
        'NO_SESSION',
        `The tab ${tabName(last)} is away, so nothing ran. Wait for it, or pick another with .use (.use all for every tab).`,
      );
    }
  }

  async #refresh(): Promise<void> {
    this.#isRefreshing = true;
    while (this.#isStale) {
      this.#isStale = false;
      this.#known = await this.#hub.findSessions().catch(() => this.#hub.sessions());
      const tabId = this.#chosen?.tabId;
      this.#chosen =
        this.#known.findLast((known) => known.tabId === tabId && known.connected) ?? this.#chosen;
      this.#changed();
    }
    this.#isRefreshing = false;
  }
}
