import { TabwireError } from '../../shared/errors.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { Session } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';
import { tabName, type AnyHub } from '../tools/tabs.js';

/** How long a call waits for the chosen tab, which may be in the middle of a reload. */
const RECONNECT_TIMEOUT = 10_000;
/** The list of sessions is polled, because no event reports a dropped socket or a new tab on another node. */
const REFRESH_INTERVAL = 1000;

/** The tabs that the prompt's calls go to: either all tabs, or one tab, which is followed across page loads. */
export class PromptTarget {
  readonly #hub: AnyHub;
  readonly #onChange: () => void;
  readonly #cleanUps: (() => void)[];
  #allSessions: Session[];
  /** The most recent session of the chosen tab, or `undefined` if the target is all tabs. */
  #chosen: Session | undefined;
  #isRefreshing = false;
  #isStale = false;

  /** `onChange` is called whenever {@link description} may have changed. */
  constructor(hub: AnyHub, onChange: () => void) {
    this.#hub = hub;
    this.#onChange = onChange;
    this.#allSessions = hub.sessions();

    const refresh = (): void => {
      this.#isStale = true;
      if (!this.#isRefreshing) void this.#refresh();
    };
    const timer = setInterval(refresh, REFRESH_INTERVAL).unref();
    this.#cleanUps = [hub.on('session', refresh), hub.on('close', refresh), () => clearInterval(timer)];
    // `hub.sessions()` lists only this node's tabs, so ask the rest of the cluster at once.
    refresh();
  }

  /** Whether one tab is chosen, even if it is disconnected at the moment. */
  get isOneTab(): boolean {
    return this.#chosen !== undefined;
  }

  /** The session of the chosen tab, while it is connected. */
  get session(): Session | undefined {
    return this.#chosen?.connected ? this.#chosen : undefined;
  }

  /** The chosen tab, or else the only one that is connected. */
  get tab(): Tab | undefined {
    const { sessions } = this;
    return (this.#chosen ?? (sessions.length === 1 ? sessions[0] : undefined))?.tab;
  }

  /** The connected sessions that a call would go to. */
  get sessions(): Session[] {
    return (this.#chosen ? [this.#chosen] : this.#allSessions).filter(({ connected }) => connected);
  }

  /** The target as the prompt shows it, such as `all(2)` or `phone#3f2a`. */
  get description(): string {
    if (!this.#chosen) return `all(${this.sessions.length})`;
    return tabName(this.#chosen) + (this.#chosen.connected ? '' : ' (away)');
  }

  /** The names that `.use` accepts, for tab completion. */
  get names(): string[] {
    const labels = this.#allSessions.flatMap(({ info }) => (info.label ? [info.label] : []));
    return [...new Set(['all', 'debug', ...labels, ...this.#allSessions.map(({ id }) => id)])];
  }

  /** Chooses the tab of a session, or all tabs if `session` is `undefined`. */
  choose(session: Session | undefined): void {
    this.#chosen = session;
    this.#onChange();
  }

  /** Runs a function in the target. Resolves to the chosen tab's result, or to an array of every tab's result. */
  run(fn: unknown, args: unknown[], signal: AbortSignal): Promise<unknown> {
    const runIn = (session: Session): Promise<unknown> => session.with({ signal }).run(fn as string, ...args);
    const chosen = this.#chosen;
    if (!chosen) return this.#hub.with({ signal }).all(fn as string, ...args);
    if (chosen.connected) return runIn(chosen);

    suppressRejections(args);
    return this.#waitForReconnect(chosen, signal).then(runIn);
  }

  close(): void {
    for (const cleanUp of this.#cleanUps) cleanUp();
  }

  async #waitForReconnect(last: Session, signal: AbortSignal): Promise<Session> {
    try {
      return await this.#hub.waitForSession({ tabId: last.tabId }, { timeout: RECONNECT_TIMEOUT, signal });
    } catch (error) {
      if (!(error instanceof TabwireError && error.code === 'TIMEOUT')) throw error;
      const fix = 'Wait for it, or pick another with .use (.use all for every tab).';
      throw new TabwireError('NO_SESSION', `The tab ${tabName(last)} is away, so nothing ran. ${fix}`);
    }
  }

  async #refresh(): Promise<void> {
    this.#isRefreshing = true;
    while (this.#isStale) {
      this.#isStale = false;
      this.#allSessions = await this.#hub.findSessions().catch(() => this.#hub.sessions());
      const tabId = this.#chosen?.tabId;
      this.#chosen =
        this.#allSessions.findLast((known) => known.tabId === tabId && known.connected) ?? this.#chosen;
      this.#onChange();
    }
    this.#isRefreshing = false;
  }
}
