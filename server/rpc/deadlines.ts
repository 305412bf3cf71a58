import { onAbort } from '../../shared/abort.js';
import { TabwireError } from '../../shared/errors.js';
import type { Outgoing, PendingCall } from '../../shared/peer/outgoing.js';
import { Alarm } from '../util/alarm.js';

/** A call with a signal may be withdrawn at any moment, so all but the promptest are checked before they start. */
const ABORTABLE_PATIENCE = 5;

/** Withdraws the calls to one tab that time out or are aborted. One timer serves them all. */
export class Deadlines {
  readonly #calls: Outgoing;
  readonly #alarm = new Alarm(this.#ring.bind(this));
  #pausedAt: number | undefined;

  constructor(calls: Outgoing) {
    this.#calls = calls;
  }

  /** Starts the clock of a call that is about to be sent. It throws if the call's signal has aborted. */
  watch(call: PendingCall): void {
    const { timeout = Infinity, signal } = call.settings;
    if (signal?.aborted) throw aborted(signal.reason);

    if (timeout !== Infinity) {
      call.maxLateness = Math.floor(timeout / 2);
      this.#alarm.ringBy((call.deadline = Math.ceil(performance.now() + timeout)));
    }
    if (signal) this.#watchSignal(call, signal);
  }

  /** Stops or restarts the clock of every call whose timeout is the default. */
  pause(paused: boolean): void {
    const pausedAt = this.#pausedAt;
    if (paused === (pausedAt !== undefined)) return;

    const now = performance.now();
    this.#pausedAt = paused ? now : undefined;
    if (pausedAt === undefined) return;
    for (const call of this.#calls.pending.all()) {
      const { pausable, timeout = 0 } = call.settings;
      if (!pausable || call.deadline === undefined) continue;
      call.deadline += now - Math.max(pausedAt, call.deadline - timeout);
      this.#alarm.ringBy(call.deadline);
    }
  }

  close(): void {
    this.#alarm.stop();
  }

  #watchSignal(call: PendingCall, signal: AbortSignal): void {
    call.maxLateness = Math.min(call.maxLateness ?? Infinity, ABORTABLE_PATIENCE);
    call.stopWatching = onAbort(signal, (reason) => this.#calls.withdraw(call, aborted(reason)));
  }

  #ring(): void {
    const now = performance.now();
    let next = Infinity;
    for (const call of this.#calls.pending.all()) {
      if (call.deadline === undefined || (call.settings.pausable && this.#pausedAt !== undefined)) continue;
      if (call.deadline <= now) this.#calls.withdraw(call, timedOut(call.settings.timeout ?? 0));
      else next = Math.min(next, call.deadline);
    }
    this.#alarm.ringBy(next);
  }
}

/** The error for a wait that a signal has ended. */
export function aborted(cause: unknown): TabwireError {
  return new TabwireError('ABORTED', 'The call was aborted by its signal.', { cause });
}

function timedOut(timeout: number): TabwireError {
  return new TabwireError(
    'TIMEOUT',
    `The tab did not answer within ${timeout} ms; the call may have run. Allow more with .with({ timeout }).`,
  );
}
