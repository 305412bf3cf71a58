import { setImmediate } from 'node:timers/promises';
import { TabwireError, hasCode } from '../../shared/errors.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import { preferPages } from '../commands/select-tabs.js';
import { tabsOf } from '../hub/base-hub.js';
import { latestPage } from '../tabs/tab.js';
import type { Session } from '../types/sessions.js';
import type { Tab, TabSet } from '../types/tabs.js';
import { tabName } from '../printing/tabs.js';
import type { AnyHub } from '../hub/types.js';

/** How long a call waits for the chosen tab, which may be in the middle of a reload. */
const RECONNECT_TIMEOUT = 10_000;

/** The tabs that the prompt's calls go to: either all tabs, or one tab. */
export class PromptTarget {
  /** Stops listening to the tabs. */
  readonly close: () => void;

  readonly #hub: AnyHub;
  readonly #tabs: TabSet;
  readonly #onChange: () => void;
  /** It is `undefined` if the target is all tabs. */
  #chosen: Tab | undefined;

  /** `onChange` is called whenever {@link description} may have changed. */
  constructor(hub: AnyHub, onChange: () => void) {
    this.#hub = hub;
    this.#tabs = tabsOf(hub);
    this.#onChange = onChange;
    // Counting the tabs for each change would be slow when thousands change at once.
    let isDue = false;
    this.close = this.#tabs.on('change', async () => {
      if (isDue) return;
      isDue = true;
      await setImmediate();
      isDue = false;
      onChange();
    });
  }

  /** Whether one tab is chosen, even if it is disconnected at the moment. */
  get isOneTab(): boolean {
    return this.#chosen !== undefined;
  }

  /** The session of the chosen tab, while it is connected. */
  get session(): Session | undefined {
    return this.#chosen?.state === 'connected' ? this.#chosen.session : undefined;
  }

  /** The chosen tab, or else the only one that is connected, not counting frames beside it. */
  get tab(): Tab | undefined {
    const sessions = preferPages(this.sessions);
    return this.#chosen ?? (sessions.length === 1 ? sessions[0]?.tab : undefined);
  }

  /** The connected sessions that a call would go to. */
  get sessions(): Session[] {
    return sessionsOf(this.#chosen ? [this.#chosen] : this.#tabs.list()).filter(({ connected }) => connected);
  }

  /** The target as the prompt shows it, such as `all(2)` or `phone#3f2a`. */
  get description(): string {
    if (!this.#chosen) return `all(${this.sessions.length})`;
    return tabName(latestPage(this.#chosen)) + (this.session ? '' : ' (away)');
  }

  /** The names that `.use` accepts, for tab completion. */
  get names(): string[] {
    const sessions = sessionsOf(this.#tabs.list());
    const labels = sessions.flatMap(({ info }) => (info.label ? [info.label] : []));
    return [...new Set(['all', 'debug', ...labels, ...sessions.map(({ id }) => id)])];
  }

  /** Chooses the tab of a session, or all tabs if `session` is `undefined`. */
  choose(session: Session | undefined): void {
    this.#chosen = session?.tab;
    this.#onChange();
  }

  /** Runs a function in the target. Resolves to the chosen tab's result, or to an array of every tab's result. */
  run(fn: unknown, args: unknown[], signal: AbortSignal): Promise<unknown> {
    const runIn = (session: Session): Promise<unknown> => session.with({ signal }).run(fn as string, ...args);
    const chosen = this.#chosen;
    if (!chosen) return this.#hub.with({ signal }).all(fn as string, ...args);
    if (this.session) return runIn(this.session);

    suppressRejections(args);
    return this.#waitForReconnect(chosen, signal).then(runIn);
  }

  async #waitForReconnect(tab: Tab, signal: AbortSignal): Promise<Session> {
    try {
      return await this.#hub.waitForSession({ tabId: tab.id }, { timeout: RECONNECT_TIMEOUT, signal });
    } catch (error) {
      if (!hasCode(error, 'TIMEOUT')) throw error;
      const fix = 'Wait for it, or pick another with .use (.use all for every tab).';
      throw new TabwireError(
        'NO_SESSION',
        `The tab ${tabName(latestPage(tab))} is away, so nothing ran. ${fix}`,
      );
    }
  }
}

function sessionsOf(tabs: Tab[]): Session[] {
  return tabs.flatMap(({ session }) => session ?? []);
}
