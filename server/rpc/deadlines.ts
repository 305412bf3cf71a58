import { onAbort } from '../../shared/abort.js';
import { TabwireError } from '../../shared/errors.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import type { Outgoing, PendingCall } from '../../shared/peer/outgoing.js';
import type { Peer } from '../../shared/peer/peer.js';
import { Op } from '../../shared/protocol.js';
import { Alarm } from '../util/alarm.js';
import { describeOpenDialog } from '../util/open-dialog.js';

/** A call with a signal may be aborted at any moment, so the page checks first if it is even this many ms late. */
const MAX_LATENESS_WITH_SIGNAL = 5;

/** While a page shows a dialog, it gets at least this long to confirm that a call has started. */
const MIN_TIME_TO_START = 5000;

/** What a timeout's error tells of its page. */
export interface StoppablePage {
  readonly nativeDialog: NativeDialog | undefined;
}

/** Cancels the calls to one page that time out or are aborted. One timer serves them all. */
export class Deadlines {
  readonly #peer: Peer;
  readonly #calls: Outgoing;
  readonly #page: StoppablePage;
  readonly #alarm = new Alarm(this.#cancelOverdue.bind(this));
  #pausedAt: number | undefined;

  /** The calls up to this id have started in the page. A dialog pauses the timeout only of those. */
  #lastStartedId = 0;
  #isPinging = false;

  constructor(peer: Peer, page: StoppablePage) {
    this.#page = page;
    this.#peer = peer;
    this.#calls = peer.outgoing;
  }

  /** Starts the timeout of a call that is about to be sent, and listens to its signal. */
  start(call: PendingCall, timeout: number, signal: AbortSignal | undefined): void {
    if (timeout !== Infinity) {
      call.timeout = timeout;
      call.maxLateness = Math.floor(timeout / 2);
      call.deadline = Math.ceil(performance.now() + timeout);
      this.#alarm.ringBy(call.deadline);
      if (call.pausable && this.#pausedAt !== undefined) queueMicrotask(this.#confirmStarts.bind(this));
    }
    if (signal) this.#listen(call, signal);
  }

  /** Pauses or resumes the timeout of every call that has the default one. */
  setPaused(isPaused: boolean): void {
    const pausedAt = this.#pausedAt;
    if (isPaused === (pausedAt !== undefined)) return;

    const now = performance.now();
    this.#pausedAt = isPaused ? now : undefined;
    // The page was running a moment ago, when it opened the dialog.
    if (isPaused) this.#lastStartedId = this.#calls.lastId;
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
    call.removeAbortListener = onAbort(signal, () => this.#calls.cancel(call, aborted(signal.reason)));
  }

  /** A page starts calls in order, so its answer to a ping shows that all earlier calls have started. */
  #confirmStarts(): void {
    if (this.#isPinging || this.#pausedAt === undefined || this.#lastStartedId >= this.#calls.lastId) return;
    this.#isPinging = true;
    const ping = this.#peer.call(Op.Ping, 0, []);
    const pingId = this.#calls.lastId;
    ping.then(
      () => {
        this.#isPinging = false;
        this.#lastStartedId = Math.max(this.#lastStartedId, pingId);
        this.#confirmStarts();
      },
      () => (this.#isPinging = false),
    );
  }

  #currentDeadline({ id, deadline = Infinity, timeout, pausable }: PendingCall): number {
    if (!pausable || this.#pausedAt === undefined) return deadline;
    return id <= this.#lastStartedId ? Infinity : deadline + Math.max(0, MIN_TIME_TO_START - timeout);
  }

  #cancelOverdue(): void {
    const now = performance.now();
    let next = Infinity;
    for (const call of this.#calls.pending.all()) {
      const deadline = this.#currentDeadline(call);
      if (deadline <= now) this.#calls.cancel(call, timedOut(call.timeout, this.#page));
      else next = Math.min(next, deadline);
    }
    this.#alarm.ringBy(next);
  }
}

/** The error for a call or a wait that was aborted by its signal. */
export function aborted(cause: unknown): TabwireError {
  return new TabwireError('ABORTED', 'The call was aborted by its signal.', { cause });
}

function timedOut(timeout: number, { nativeDialog }: StoppablePage): TabwireError {
  const advice = nativeDialog ? describeOpenDialog(nativeDialog) : 'Allow more with .with({ timeout }).';
  return new TabwireError(
    'TIMEOUT',
    `The tab did not answer within ${timeout} ms; the call may have run. ${advice}`,
  );
}
