/** Allows a burst of up to `capacity`, and after that `perSecond` on average. */
export class TokenBucket {
  readonly #capacity: number;
  readonly #perSecond: number;
  #tokens: number;
  #refilledAt = performance.now();

  constructor(capacity: number, perSecond: number) {
    this.#tokens = this.#capacity = capacity;
    this.#perSecond = perSecond;
  }

  /** Takes `amount` and returns true, or returns false and takes nothing. */
  take(amount: number): boolean {
    const now = performance.now();
    const refill = ((now - this.#refilledAt) / 1000) * this.#perSecond;
    this.#tokens = Math.min(this.#capacity, this.#tokens + refill);
    this.#refilledAt = now;
    if (amount > this.#tokens) return false;
    this.#tokens -= amount;
    return true;
  }
}
