import { interruptibly, type Interruptible } from '../code/interrupt.js';
import { Scope, inScope, noSession } from '../code/scope.js';
import type { Session } from '../types/sessions.js';
import type { PromptTarget } from './target.js';

/** The scope of one line of input. Until the line settles, calls that name no session go to the prompt's target. */
export class PromptScope extends Scope implements Interruptible {
  readonly #controller = new AbortController();
  #target: PromptTarget | undefined;

  constructor(target: PromptTarget) {
    super();
    this.#target = target;
  }

  get session(): Session | undefined {
    return this.#target?.session;
  }

  get signal(): AbortSignal | undefined {
    return this.#target && this.#controller.signal;
  }

  /** Runs `work` in this scope, with the signal that Ctrl+C aborts. */
  enter<T>(work: (signal: AbortSignal) => T): T {
    return interruptibly(this, () => inScope(this, work, this.#controller.signal));
  }

  runBare(fn: unknown, args: unknown[]): Promise<unknown> {
    return this.#target?.run(fn, args, this.#controller.signal) ?? noSession(args);
  }

  /** Aborts the line's calls. The scope stays aborted, so that a loop in the line cannot start new ones. */
  abort(): void {
    this.#controller.abort();
  }

  end(): void {
    if (!this.#controller.signal.aborted) this.#target = undefined;
  }
}
