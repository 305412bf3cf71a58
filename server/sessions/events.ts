import { TabwireError } from '../../shared/errors.js';
import { inScope } from '../code/scope.js';
import { isSessionEnd } from '../rpc/callbacks.js';
import type { HubEvents } from '../types/sessions.js';
import type { AnyFunction } from '../types/values.js';
import { assertFunction } from '../util/checks.js';
import type { Log } from '../util/log.js';
import type { BaseSession } from './session.js';

const EVENT_NAMES: (keyof HubEvents)[] = ['session', 'close', 'console', 'pageerror', 'record', 'change'];
/** The events that pages have to be asked for. */
const REPORTED: (keyof HubEvents)[] = ['console', 'pageerror', 'record'];

/** The user's listeners on a hub. A listener that fails is logged, and does not affect the others. */
export class Events {
  /** Each listener is wrapped in an object, so that the same function can be added twice. */
  readonly #listeners = new Map(EVENT_NAMES.map((name) => [name, new Set<{ listener: AnyFunction }>()]));
  readonly #log: Log;
  readonly #topicsChanged: () => void;

  /** `topicsChanged` is called whenever a listener for a topic is added or removed. */
  constructor(log: Log, topicsChanged: () => void) {
    this.#log = log;
    this.#topicsChanged = topicsChanged;
  }

  has(event: keyof HubEvents): boolean {
    return Boolean(this.#listeners.get(event)?.size);
  }

  on(event: keyof HubEvents, listener: unknown): () => void {
    const listeners = this.#listeners.get(event);
    if (!listeners) {
      const known = EVENT_NAMES.join(', ');
      throw new TabwireError('INVALID_ARGUMENTS', `There is no event "${event}". There are: ${known}.`);
    }
    assertFunction(listener, 'on');

    const entry = { listener };
    listeners.add(entry);
    if (REPORTED.includes(event)) this.#topicsChanged();
    return () => {
      if (listeners.delete(entry) && REPORTED.includes(event)) this.#topicsChanged();
    };
  }

  emit(event: keyof HubEvents, session: BaseSession, ...details: unknown[]): void {
    for (const { listener } of [...(this.#listeners.get(event) ?? [])]) {
      inScope(session, async () => await listener(session, ...details)).catch((error: unknown) => {
        if (!isSessionEnd(error, session)) this.#log.failure(`A "${event}" listener failed`, error);
      });
    }
  }
}
