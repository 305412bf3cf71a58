// Limits how much of a page's time the dashboard's pictures take.

/** The rest after a picture, as a multiple of its time. Two pictures and the rest between them make under 5%. */
const REST_FACTOR = 40;
/** How soon to ask again while a picture is being taken, since its cost is not known yet. */
const BUSY_WAIT = 250;

/** Measures each piece of work, and says how long the next one has to wait. */
export class Pacer {
  readonly #now: () => number;
  #isBusy = false;
  #restsUntil = -Infinity;

  /** `now` is a clock in milliseconds. */
  constructor(now: () => number) {
    this.#now = now;
  }

  /** The milliseconds until it is worth asking again, or 0 if work may start now. */
  get wait(): number {
    return this.#isBusy ? BUSY_WAIT : Math.max(0, this.#restsUntil - this.#now());
  }

  /** Does the work and resolves to 0, or resolves at once to {@link wait}. Work that fails has cost time too. */
  async attempt(work: () => Promise<unknown>): Promise<number> {
    const { wait } = this;
    if (wait) return wait;

    const start = this.#now();
    this.#isBusy = true;
    try {
      await work();
      return 0;
    } finally {
      const end = this.#now();
      this.#isBusy = false;
      this.#restsUntil = end + REST_FACTOR * (end - start);
    }
  }
}
