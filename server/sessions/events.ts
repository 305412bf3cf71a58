import { TabwireError } from '../../shared/errors.js';
import { assertFunction } from '../checks.js';
import { inScope } from '../functions/scope.js';
import type { Log } from '../log.js';
import type { AnyFunction } from '../values/types.js';
import type { BaseSession } from './session.js';
import type { HubEvents } from './types.js';

type Details<E extends keyof HubEvents> =
  Parameters<HubEvents[E]> extends [unknown, ...infer Rest] ? Rest : never;

/** The listeners of a hub. One that fails is logged, and disturbs nobody. */
export class Events {
  readonly #listeners: Record<keyof HubEvents, Set<{ listener: AnyFunction }>> = {
    session: new Set(),
    close: new Set(),
    console: new Set(),
    pageerror: new Set(),
  };
  readonly #log: Log;
  readonly #outputWanted: () => void;

  /** `outputWanted` is called when the first listener to a page's output comes, and when the last one goes. */
  constructor(log: Log, outputWanted: () => void) {
    this.#log = log;
    this.#outputWanted = outputWanted;
  }

  has(event: keyof HubEvents): boolean {
    return this.#listeners[event].size > 0;
  }

  on(event: keyof HubEvents, listener: unknown): () => void {
    if (!Object.hasOwn(this.#listeners, event)) {
      const known = Object.keys(this.#listeners).join(', ');
      throw new TabwireError('INVALID_ARGUMENTS', `There is no event "${event}". There are: ${known}.`);
    }
    assertFunction(listener, 'on');

    const entry = { listener };
    this.#change(event, (listeners) => listeners.add(entry));
    return () => {
      this.#change(event, (listeners) => listeners.delete(entry));
    };
  }

  emit<E extends keyof HubEvents>(event: E, session: BaseSession, ...details: Details<E>): void {
    for (const { listener } of [...this.#listeners[event]]) {
      inScope(session, async () => await listener(session, ...details)).catch((error: unknown) => {
        if (!isDeparture(error, session)) this.#log.failure(`A "${event}" listener failed`, error);
      });
    }
  }

  #change(event: keyof HubEvents, change: (listeners: Set<{ listener: AnyFunction }>) => unknown): void {
    const had = this.has(event);
    change(this.#listeners[event]);
    if (had !== this.has(event) && (event === 'console' || event === 'pageerror')) this.#outputWanted();
  }
}

/** Whether an error only says that the session, on whose behalf something ran, has ended. That is no news. */
export function isDeparture(error: unknown, session: BaseSession): boolean {
  return (
    error instanceof TabwireError && error.code === 'SESSION_CLOSED' && session.closeReason !== undefined
  );
}
