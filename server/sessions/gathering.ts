import type { Resolve } from '../../shared/peer/outgoing.js';
import type { BaseSession } from './session.js';
import type { Outcome } from '../types/sessions.js';

/** Collects how one call went in each of many sessions. */
export class Gathering {
  /** The results, in the order of the sessions. */
  readonly values: unknown[];
  /** Resolves when every session has answered or failed. */
  readonly done: Promise<void>;

  readonly #sessions: BaseSession[];
  readonly #reasons = new Map<number, unknown>();
  #missing: number;
  #finish!: () => void;

  constructor(sessions: BaseSession[]) {
    this.#sessions = sessions;
    this.#missing = sessions.length;
    this.values = sessions.map(() => undefined);
    this.done = new Promise((resolve) => (this.#finish = resolve));
    if (!this.#missing) this.#finish();
  }

  get hasFailures(): boolean {
    return this.#reasons.size > 0;
  }

  /** What takes the outcome in the session at `index`: a result, or a promise of one. */
  resolverOf(index: number): Resolve {
    return this.#take.bind(this, index);
  }

  outcomes(): Outcome[] {
    return this.#sessions.map(({ session }, index) =>
      this.#reasons.has(index)
        ? { session, status: 'rejected', reason: this.#reasons.get(index) }
        : { session, status: 'fulfilled', value: this.values[index] },
    );
  }

  #take(index: number, outcome: unknown): void {
    // No result has a function under `then`: the decoder sees to that.
    if (typeof (outcome as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function') {
      (outcome as PromiseLike<unknown>).then(this.resolverOf(index), this.#fail.bind(this, index));
      return;
    }
    this.values[index] = outcome;
    if (!--this.#missing) this.#finish();
  }

  #fail(index: number, reason: unknown): void {
    this.#reasons.set(index, reason);
    this.#take(index, undefined);
  }
}
