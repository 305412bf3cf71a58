import { removerOf } from '../../shared/abort.js';
import { TabwireError, sessionClosed } from '../../shared/errors.js';
import { currentSession } from '../code/scope.js';
import type { CallOptions } from '../types/functions.js';
import type { Session, SessionFilter } from '../types/sessions.js';
import { SIGNAL, TIME, checkOptions } from '../util/checks.js';
import type { Directory } from './directory.js';
import { checkFilter, connectedByDefault, matches } from './filter.js';
import type { BaseSession } from './session.js';
import { waitFor } from './wait.js';

/** The pending calls of `waitForSession` and `waitForTab`. */
export class Waiters {
  readonly #waiters = new Set<(offered?: BaseSession) => void>();
  readonly #directory: Directory;
  #closed: (() => Error) | undefined;

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  async wait(filter: SessionFilter, options: CallOptions, caller: string): Promise<Session> {
    const filters = connectedByDefault([checkFilter(filter)]);
    checkOptions(options, { timeout: TIME, signal: SIGNAL }, caller);
    const { timeout = Infinity, signal } = options;

    // The current session matches before it is ready, or a boot hook that waited for it would wait for itself.
    const own = currentSession();
    const fits = (session: BaseSession): boolean =>
      (session.isReady || session.session === own) &&
      !session.closeReason &&
      filters.every((each) => matches(session, each));
    const find = (offered?: BaseSession): BaseSession | undefined => {
      if (this.#closed) throw this.#closed();
      return (offered ? [offered] : this.#directory.select(filters)).find(fits);
    };

    const found = await waitFor(find, (look) => removerOf(this.#waiters.add(look), look), timeout, signal);
    if (found) return found.session;
    const fix = "Open a page with the hub's script tag.";
    throw new TabwireError('TIMEOUT', `No matching tab came within ${timeout} ms. ${fix}`);
  }

  /** A session has arrived or changed, and may be what somebody waits for. */
  offer(session: BaseSession): void {
    for (const look of this.#waiters) look(session);
  }

  close(makeError = (): Error => sessionClosed('shutdown')): void {
    this.#closed = makeError;
    for (const look of this.#waiters) look();
  }
}
