/** Listeners on the window that survive `document.open` and `document.write`, which remove all of them. */
export class WindowListeners {
  readonly #listeners: [type: string, listener: (event: Event) => void][] = [];
  readonly #observer: MutationObserver;

  /** `onRewrite` runs whenever the document has been given new content. */
  constructor(onRewrite: () => void) {
    this.#observer = new MutationObserver(() => {
      // Adding a listener that is still there does nothing.
      for (const [type, listener] of this.#listeners) addEventListener(type, listener, true);
      onRewrite();
    });
    this.#observer.observe(document, { childList: true });
  }

  /** Listens for an event of the window or of the document, whether or not it bubbles. */
  add(type: string, handle: (event: Event) => void): void {
    const listener = (event: Event): void => {
      if (event.target === window || event.target === document) handle(event);
    };
    this.#listeners.push([type, listener]);
    addEventListener(type, listener, true);
  }

  removeAll(): void {
    this.#observer.disconnect();
    for (const [type, listener] of this.#listeners) removeEventListener(type, listener, true);
  }
}
