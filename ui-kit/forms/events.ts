/** The listeners of one form. */
export class FormEvents {
  readonly #open = new AbortController();
  /** What waits for the pointer to be let go, while it is down. */
  #held: (() => void)[] | undefined;

  /** Resolves when the form closes, which ends any wait for a filter or a validator. */
  readonly closing = new Promise<undefined>((resolve) => {
    this.#open.signal.addEventListener('abort', () => resolve(undefined));
  });

  get closed(): boolean {
    return this.#open.signal.aborted;
  }

  /** Adds a listener for as long as the form is open. */
  on<Type extends keyof HTMLElementEventMap>(
    target: EventTarget,
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
    options?: AddEventListenerOptions,
  ): void {
    target.addEventListener(type, listener as EventListener, { ...options, signal: this.#open.signal });
  }

  /** Browsers hold on to the form that was used last. Without listeners, that holds none of the server's callbacks. */
  close(): void {
    // The default reason is an error, whose stack would hold them too.
    this.#open.abort('closed');
  }

  /** Tells it that the pointer has gone down in the form. */
  hold(): void {
    const held = (this.#held ??= []);
    const release = (): void => {
      if (this.#held === held) this.#held = undefined;
      for (const work of held.splice(0)) work();
    };
    this.on(window, 'mouseup', () => setTimeout(release), { once: true, capture: true });
  }

  /** Runs `work` once the pointer is up. A message that appears sooner would move a button from under it. */
  whenSteady(work: () => void): void {
    if (this.#held) this.#held.push(work);
    else work();
  }
}
