import { now } from '../clock.js';

/** A round trip that takes longer than this many milliseconds may have been held up on the way. */
export const PROMPT_ROUND_TRIP = 250;

/**
 * Keeps a delayed call from starting after its caller has cancelled it, as can happen in a frozen tab or a stopped
 * process. When a call arrives late, this holds it and all later messages, and asks the sender for a sync. Any
 * cancellation arrives before the answer to that, so the call and its cancellation are delivered together.
 */
export class LateCallGuard<Message> {
  readonly #requestSync: () => void;
  readonly #deliver: (held: Message[]) => void;
  /** Our clock minus the sender's, as measured by the fastest message so far. */
  #clockOffset = Infinity;
  #held: Message[] | undefined;
  #syncTimeout = PROMPT_ROUND_TRIP;
  #syncDeadline = 0;

  constructor(requestSync: () => void, deliver: (held: Message[]) => void) {
    this.#requestSync = requestSync;
    this.#deliver = deliver;
  }

  /** How many milliseconds longer than the fastest message this one took. `sentAt` is on the sender's clock. */
  measureLateness(sentAt: number): number {
    const age = now() - sentAt;
    this.#clockOffset = Math.min(age, this.#clockOffset);
    return age - this.#clockOffset;
  }

  /** Holds a message if it is late or comes behind one that was, and returns whether it did. */
  hold(message: Message, isLate: boolean): boolean {
    if (isLate && !this.#held) {
      this.#held = [];
      this.#sync(PROMPT_ROUND_TRIP);
    }
    this.#held?.push(message);
    return this.#held !== undefined;
  }

  /** Handles the sender's answer to a sync. */
  synced(sentAt: number): void {
    if (!this.#held) return;
    if (now() > this.#syncDeadline) {
      // The answer is late too, so it proves nothing. Each retry allows more time, in case the network is just slow.
      this.#sync(4 * this.#syncTimeout);
    } else {
      // The call may only have looked late because one of the clocks was changed.
      this.#clockOffset = now() - sentAt;
      this.release();
    }
  }

  /** Starts over on a new connection. A sync that was requested on the old one is requested again. */
  reconnected(clockOffset: number): void {
    this.#clockOffset = clockOffset;
    if (this.#held) this.#sync(PROMPT_ROUND_TRIP);
  }

  /** Delivers the held messages now. */
  release(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) this.#deliver(held);
  }

  #sync(timeout: number): void {
    this.#syncTimeout = timeout;
    this.#syncDeadline = now() + timeout;
    this.#requestSync();
  }
}
