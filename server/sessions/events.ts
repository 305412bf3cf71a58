import { ERROR_CLASSES, defineValue } from '../../shared/codec/tags.js';
import { TabwireError } from '../../shared/errors.js';
import { assertFunction } from '../util/checks.js';
import { inScope } from '../code/scope.js';
import type { Log } from '../util/log.js';
import type { Output } from '../relay/protocol.js';
import type { AnyFunction } from '../types/values.js';
import type { ServerEndpoint } from '../rpc/endpoint.js';
import type { BaseSession } from './session.js';
import type { HubEvents } from '../types/sessions.js';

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
        if (!isSessionEnd(error, session)) this.#log.failure(`A "${event}" listener failed`, error);
      });
    }
  }

  /** Emits a line of a page's console, or an uncaught error. */
  output(session: BaseSession, output: Output): void {
    if (output[0] === 'console') this.emit('console', session, { level: output[1], text: output[2] });
    else if (this.has('pageerror'))
      this.emit('pageerror', session, pageError(session.endpoint, output[1], output[2], output[3]));
  }

  #change(event: keyof HubEvents, change: (listeners: Set<{ listener: AnyFunction }>) => unknown): void {
    const had = this.has(event);
    change(this.#listeners[event]);
    if (had !== this.has(event) && (event === 'console' || event === 'pageerror')) this.#outputWanted();
  }
}

/** An uncaught error as the page reported it, with its stack mapped to the files of the driver's process. */
function pageError(driver: ServerEndpoint, name: string, message: string, stack: string): Error {
  const error = new Error(message);
  const known =
    name !== 'DOMException' && Object.hasOwn(ERROR_CLASSES, name) ? ERROR_CLASSES[name] : undefined;
  if (known) Object.setPrototypeOf(error, known.prototype);
  else defineValue(error, 'name', name, false);
  error.stack = driver.restack(`${name}: ${message}`, stack);
  return error;
}

/** Whether an error only says that the session, on whose behalf something ran, has ended. That is no news. */
export function isSessionEnd(error: unknown, session: BaseSession): boolean {
  return (
    error instanceof TabwireError && error.code === 'SESSION_CLOSED' && session.closeReason !== undefined
  );
}
