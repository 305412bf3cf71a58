import { listenRelayed } from '../util/relay.js';

/** Owns the event listeners of one form, and removes them all when the form closes. */
export class FormEvents {
  readonly #listeners = new AbortController();
  /** While a mouse button is down, the callbacks that `afterMouseUp` has deferred. */
  #deferred: (() => void)[] | undefined;
  #editWaiters: (() => void)[] = [];

  /** How many edits the person has made. */
  edits = 0;
  /** Whether edits are refused, because the answer is being sent. */
  isLocked = false;

  /** Resolves when the form closes, which ends any wait for a filter or a validator. */
  readonly closing = new Promise<undefined>((resolve) => {
    this.#listeners.signal.addEventListener('abort', () => resolve(undefined));
  });

  get closed(): boolean {
    return this.#listeners.signal.aborted;
  }

  /** Adds a listener for as long as the form is open. */
  on<Type extends keyof HTMLElementEventMap>(
    target: EventTarget,
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
    options?: AddEventListenerOptions,
  ): void {
    listenRelayed(target, type, listener as EventListener, { ...options, signal: this.#listeners.signal });
  }

  /** Removes the listeners. Browsers keep the last used form alive, and its listeners would retain server callbacks. */
  close(): void {
    // The default reason is an error, whose stack trace would also retain the callbacks.
    this.#listeners.abort('closed');
  }

  /** Notes that the person has changed a value, or the rows of a list. */
  onEdit(): void {
    if (this.isLocked) return;
    this.edits++;
    for (const wake of this.#editWaiters.splice(0)) wake();
  }

  /** Resolves at the next edit. */
  nextEdit(): Promise<undefined> {
    return new Promise((resolve) => this.#editWaiters.push(() => resolve(undefined)));
  }

  /** Starts deferring the callbacks of `afterMouseUp`, until the button is released. */
  onMouseDown(): void {
    const deferred = (this.#deferred ??= []);
    const release = (): void => {
      if (this.#deferred === deferred) this.#deferred = undefined;
      for (const callback of deferred.splice(0)) callback();
    };
    this.on(window, 'mouseup', () => setTimeout(release), { once: true, capture: true });
  }

  /** Runs `callback` once no button is down. An error shown in mid-click could move a button from under the pointer. */
  afterMouseUp(callback: () => void): void {
    if (this.#deferred) this.#deferred.push(callback);
    else callback();
  }
}
