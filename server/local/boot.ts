import { usageError } from '../../shared/errors.js';
import { BrowserDefinition, ServerDefinition, markOf } from '../code/marks.js';
import { inScope } from '../code/scope.js';
import type { Log } from '../util/log.js';
import type { AnyFunction } from '../types/values.js';
import { isSessionEnd } from '../rpc/callbacks.js';
import type { BaseSession } from '../sessions/session.js';

interface Hook {
  fn: AnyFunction;
  args: unknown[];
}

/** The functions that run once for each new session. */
export class BootHooks {
  readonly #hooks = new Set<Hook>();
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  add(fn: unknown, args: unknown[]): () => void {
    const mark = markOf(fn);
    if (!(mark instanceof BrowserDefinition || mark instanceof ServerDefinition)) {
      throw usageError('A boot hook must say where it runs: mark it with browser(fn) or server(fn).');
    }

    const hook = { fn: fn as AnyFunction, args };
    this.#hooks.add(hook);
    return () => void this.#hooks.delete(hook);
  }

  /** Removes every hook with this function. */
  remove(fn: unknown): void {
    for (const hook of this.#hooks) if (hook.fn === fn) this.#hooks.delete(hook);
  }

  /** Runs the hooks in order, each awaited. It never rejects. */
  async run(session: BaseSession): Promise<void> {
    for (const [index, hook] of [...this.#hooks].entries()) {
      if (session.closeReason) return;
      if (!this.#hooks.has(hook)) continue;
      try {
        await inScope(session, hook.fn, ...hook.args);
      } catch (error) {
        const name = hook.fn.name ? ` (${hook.fn.name})` : '';
        if (!isSessionEnd(error, session))
          this.#log.failure(`Boot hook ${index + 1}${name} failed in session ${session.id}`, error);
      }
    }
  }
}
