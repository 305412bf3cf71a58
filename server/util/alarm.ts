import { MAX_DELAY } from '../../shared/protocol.js';

/** One timer for many deadlines. It rings at the earliest one, and does not keep the process alive. */
export class Alarm {
  readonly #ring: () => void;
  #timer: NodeJS.Timeout | undefined;
  #at: number | undefined;

  constructor(ring: () => void) {
    this.#ring = ring;
  }

  /** Makes sure that it rings no later than `time`, on the `performance.now()` clock. */
  ringBy(time: number): void {
    if (time >= (this.#at ?? Infinity)) return;

    this.stop();
    this.#at = time;
    const delay = Math.min(Math.max(1, Math.ceil(time - performance.now())), MAX_DELAY);
    this.#timer = setTimeout(() => {
      this.stop();
      this.#ring();
    }, delay).unref();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#at = undefined;
  }
}
