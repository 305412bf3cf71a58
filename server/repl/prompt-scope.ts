import { Scope, noSession } from '../functions/scope.js';
import type { Target } from '../sessions/types.js';

/** The scope of one line at the prompt, where a bare call runs in every tab. It ends when the line settles. */
export class PromptScope extends Scope {
  readonly session = undefined;
  #target: Target | undefined;

  constructor(target: Target) {
    super();
    this.#target = target;
  }

  runBare(fn: unknown, args: unknown[]): Promise<unknown> {
    return this.#target?.all(fn as string, ...args) ?? noSession(args);
  }

  end(): void {
    this.#target = undefined;
  }
}
