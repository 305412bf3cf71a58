import { usageError } from '../../shared/errors.js';
import { inScope } from '../code/scope.js';
import { isSessionEnd } from '../rpc/callbacks.js';
import type { AnyFunction } from '../types/values.js';
import { assertFunction } from '../util/checks.js';
import type { Log } from '../util/log.js';
import type { BaseSession } from './session.js';

/** The listeners on a hub or a tab. A listener that fails is logged, and does not affect the others. */
export class Events<Name extends string> {
  /** Each listener is wrapped in an object, so that the same function can be added twice. */
  readonly #listeners: Map<Name, Set<{ listener: AnyFunction }>>;
  readonly #log: Log;
  readonly #changed: (event: Name) => void;

  /** `changed` is called whenever an event gains or loses a listener, since pages have to be asked for some events. */
  constructor(names: readonly Name[], log: Log, changed: (event: Name) => void) {
    this.#listeners = new Map(names.map((name) => [name, new Set()]));
    this.#log = log;
    this.#changed = changed;
  }

  has(event: Name): boolean {
    return Boolean(this.#listeners.get(event)?.size);
  }

  on(event: Name, listener: unknown): () => void {
    const listeners = this.#listeners.get(event);
    if (!listeners) {
      const known = [...this.#listeners.keys()].join(', ');
      throw usageError(`There is no event "${event}". There are: ${known}.`);
    }
    assertFunction(listener, 'on');

    const entry = { listener };
    listeners.add(entry);
    this.#changed(event);
    return () => {
      if (listeners.delete(entry)) this.#changed(event);
    };
  }

  /** Calls the listeners with `args`, in the scope of `session`. `onAllFailed` is called once each of them has thrown. */
  emit(
    event: Name,
    session: BaseSession | undefined,
    args: unknown[] = [session],
    onAllFailed?: () => void,
  ): void {
    const listeners = [...(this.#listeners.get(event) ?? [])];
    let failures = 0;
    for (const { listener } of listeners) {
      inScope(session, async () => await listener(...args)).catch((error: unknown) => {
        if (!session || !isSessionEnd(error, session))
          this.#log.failure(`A "${event}" listener failed`, error);
        if (++failures === listeners.length) onAllFailed?.();
      });
    }
  }
}
