import { onAbort } from '../../shared/abort.js';
import { TabwireError } from '../../shared/errors.js';
import type { Outgoing, PendingCall } from '../../shared/peer/outgoing.js';
import { Alarm } from '../util/alarm.js';

/** A call with a signal may be aborted at any moment, so the page checks first if it is even this many ms late. */
const MAX_LATENESS_WITH_SIGNAL = 5;

/** Cancels the calls to one page that time out or are aborted. One timer serves them all. */
export class Deadlines {
  readonly #calls: Outgoing;
  readonly #alarm = new Alarm(this.#cancelOverdue.bind(this));
  #pausedAt: number | undefined;

  constructor(calls: Outgoing) {
    this.#calls = calls;
  }

  /** Starts the timeout of a call that is about to be sent, and listens to its signal. */
  start(call: PendingCall, timeout: number, signal: AbortSignal | undefined): void {
    if (timeout !== Infinity) {
      call.timeout = timeout;
      call.maxLateness = Math.floor(timeout / 2);
      call.deadline = Math.ceil(performance.now() + timeout);
      this.#alarm.ringBy(call.deadline);
    }
    if (signal) this.#listen(call, signal);
  }

  /** Pauses or resumes the timeout of every call that has the default one. */
  setPaused(isPaused: boolean): void {
    const pausedAt = this.#pausedAt;
    if (isPaused === (pausedAt !== undefined)) return;

    const now = performance.now();
    this.#pausedAt = isPaused ? now : undefined;
    if (pausedAt === undefined) return;
    for (const call of this.#calls.pending.all()) {
      if (!call.pausable || call.deadline === undefined) continue;
      const startedAt = call.deadline - call.timeout;
      call.deadline += now - Math.max(pausedAt, startedAt);
      this.#alarm.ringBy(call.deadline);
    }
  }

  close(): void {
    this.#alarm.stop();
  }

  #listen(call: PendingCall, signal: AbortSignal): void {
    call.maxLateness = Math.min(call.maxLateness ?? Infinity, MAX_LATENESS_WITH_SIGNAL);
    call.removeAbortListener = onAbort(signal, (reason) => this.#calls.cancel(call, aborted(reason)));
  }

  #cancelOverdue(): void {
    const now = performance.now();
    let next = Infinity;
    for (const call of this.#calls.pending.all()) {
      if (call.deadline === undefined || (call.pausable && this.#pausedAt !== undefined)) continue;
      if (call.deadline <= now) this.#calls.cancel(call, timedOut(call.timeout));
      else next = Math.min(next, call.deadline);
    }
    this.#alarm.ringBy(next);
  }
}

/** The error for a call or a wait that was aborted by its signal. */
export function aborted(cause: unknown): TabwireError {
  return new TabwireError('ABORTED', 'The call was aborted by its signal.', { cause });
}

function timedOut(timeout: number): TabwireError {
  return new TabwireError(
    'TIMEOUT',
    `The tab did not answer within ${timeout} ms; the call may have run. Allow more with .with({ timeout }).`,
  );
}
