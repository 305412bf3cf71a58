/** The listeners of one form. */
export class FormEvents {
  readonly #listeners = new AbortController();
  /** What waits for the pointer to be let go, while it is down. */
  #deferred: (() => void)[] | undefined;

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
    target.addEventListener(type, listener as EventListener, { ...options, signal: this.#listeners.signal });
  }

  /** Browsers hold on to the form that was used last. Without listeners, that holds none of the server's callbacks. */
  close(): void {
    // The default reason is an error, whose stack would hold them too.
    this.#listeners.abort('closed');
  }

  /** Tells it that the pointer has gone down in the form. */
  onMouseDown(): void {
    const deferred = (this.#deferred ??= []);
    const release = (): void => {
      if (this.#deferred === deferred) this.#deferred = undefined;
      for (const callback of deferred.splice(0)) callback();
    };
    this.on(window, 'mouseup', () => setTimeout(release), { once: true, capture: true });
  }

  /** Runs `work` once the pointer is up. A message that appears sooner would move a button from under it. */
  afterMouseUp(callback: () => void): void {
    if (this.#deferred) this.#deferred.push(callback);
    else callback();
  }
}
