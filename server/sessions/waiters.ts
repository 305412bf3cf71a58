import { onAbort } from '../../shared/abort.js';
import { TabwireError, sessionClosed } from '../../shared/errors.js';
import { MAX_DELAY } from '../../shared/protocol.js';
import { SIGNAL, TIME, checkOptions } from '../util/checks.js';
import { currentSession } from '../code/scope.js';
import type { CallOptions } from '../types/functions.js';
import type { Directory } from './directory.js';
import { aborted } from '../rpc/deadlines.js';
import { checkFilter, connectedByDefault, matches } from './filter.js';
import type { BaseSession } from './session.js';
import type { Session, SessionFilter } from '../types/sessions.js';

interface Waiter {
  offer(session: BaseSession): void;
  fail(error: Error): void;
}

/** The pending calls of `waitForSession` and `waitForTab`. */
export class Waiters {
  readonly #waiters = new Set<Waiter>();
  readonly #directory: Directory;
  #closed: (() => Error) | undefined;

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  async wait(filter: SessionFilter, options: CallOptions, caller: string): Promise<Session> {
    const filters = connectedByDefault([checkFilter(filter)]);
    checkOptions(options, { timeout: TIME, signal: SIGNAL }, caller);
    if (this.#closed) throw this.#closed();
    if (options.signal?.aborted) throw aborted(options.signal.reason);

    // The current session matches before it is ready, or a boot hook that waited for it would wait for itself.
    const own = currentSession();
    const fits = (session: BaseSession): boolean =>
      (session.isReady || session.session === own) &&
      !session.closeReason &&
      filters.every((each) => matches(session, each));
    return (this.#directory.select(filters).find(fits) ?? (await this.#next(fits, options))).session;
  }

  /** A session has arrived or changed, and may be what somebody waits for. */
  offer(session: BaseSession): void {
    for (const waiter of this.#waiters) waiter.offer(session);
  }

  close(makeError = (): Error => sessionClosed('shutdown')): void {
    this.#closed = makeError;
    for (const waiter of this.#waiters) waiter.fail(makeError());
  }

  async #next(
    fits: (session: BaseSession) => boolean,
    { timeout = Infinity, signal }: CallOptions,
  ): Promise<BaseSession> {
    let waiter!: Waiter;
    const found = new Promise<BaseSession>((resolve, fail) => {
      const offer = (session: BaseSession): void => {
        if (fits(session)) resolve(session);
      };
      waiter = { offer, fail };
    });

    const expire = (): void => {
      waiter.fail(
        new TabwireError(
          'TIMEOUT',
          `No matching tab came within ${timeout} ms. Open a page with the hub's script tag.`,
        ),
      );
    };
    const timer = timeout <= MAX_DELAY ? setTimeout(expire, timeout) : undefined;
    const removeAbortListener = signal && onAbort(signal, (reason) => waiter.fail(aborted(reason)));
    this.#waiters.add(waiter);
    try {
      return await found;
    } finally {
      this.#waiters.delete(waiter);
      clearTimeout(timer);
      removeAbortListener?.();
    }
  }
}
