import type { Envelope, ToProvider, Carrier } from './protocol.js';

/** An answer that took longer than this may be out of date itself. */
const STALE_ANSWER = 500;
const MAX_QUESTIONS = 3;

/**
 * Keeps a call that was delayed between two processes from starting after its caller gave it up. From a late call
 * on, messages wait until the sender has caught up, so that a call and its withdrawal reach the page together.
 */
export class CatchUp {
  readonly #wire: Carrier;
  readonly #handle: (parcel: Envelope<ToProvider>, lateness: number) => void;
  /** Our clock less the sender's, as the fastest message showed it. */
  #clockOffset = Infinity;
  #held: Envelope<ToProvider>[] | undefined;
  #askedAt = 0;
  #questions = 0;

  constructor(wire: Carrier, handle: (parcel: Envelope<ToProvider>, lateness: number) => void) {
    this.#wire = wire;
    this.#handle = handle;
  }

  setClock(sentAt: number): void {
    this.#clockOffset = Math.min(this.#clockOffset, performance.now() - sentAt);
  }

  receive(parcel: Envelope<ToProvider>): void {
    const { message, sentAt } = parcel;
    const now = performance.now();
    const lateness = now - sentAt - this.#clockOffset;

    if (message[0] === 'caught-up') {
      if (now - this.#askedAt > STALE_ANSWER && this.#questions < MAX_QUESTIONS) {
        this.#ask();
        return;
      }
      // Perhaps nothing was late, and the clocks have drifted instead.
      this.#clockOffset = now - sentAt;
      this.release();
    } else if (this.#held) {
      this.#held.push(parcel);
    } else if (message[0] === 'post' && lateness >= (message[3] ?? Infinity)) {
      this.#held = [parcel];
      this.#ask();
    } else {
      this.#handle(parcel, lateness);
    }
  }

  /** Passes on what was held. */
  release(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    this.#questions = 0;
    for (const parcel of held) this.#handle(parcel, Infinity);
  }

  #ask(): void {
    this.#askedAt = performance.now();
    this.#questions++;
    this.#wire.send(['catch-up']);
  }
}
