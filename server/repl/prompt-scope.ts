import { interruptibly, type Interruptible } from '../code/interrupt.js';
import { Scope, inScope, noSession } from '../code/scope.js';
import type { Session } from '../types/sessions.js';
import type { PromptTarget } from './target.js';

/** The scope of one line at the prompt, where a bare call goes to the target. It ends when the line settles. */
export class PromptScope extends Scope implements Interruptible {
  readonly #aborter = new AbortController();
  #target: PromptTarget | undefined;

  constructor(target: PromptTarget) {
    super();
    this.#target = target;
  }

  get session(): Session | undefined {
    return this.#target?.session;
  }

  get signal(): AbortSignal | undefined {
    return this.#target && this.#aborter.signal;
  }

  /** Runs the line. */
  enter<T>(work: (signal: AbortSignal) => T): T {
    return interruptibly(this, () => inScope(this, work, this.#aborter.signal));
  }

  runBare(fn: unknown, args: unknown[]): Promise<unknown> {
    return this.#target?.run(fn, args, this.#aborter.signal) ?? noSession(args);
  }

  /** Aborts the line's calls. The scope stays aborted, so that a loop in the line cannot go on calling. */
  abort(): void {
    this.#aborter.abort();
  }

  end(): void {
    if (!this.#aborter.signal.aborted) this.#target = undefined;
  }
}
