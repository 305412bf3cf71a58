import { override } from './override.js';

/**
 * Pointer capture for one press. The browser knows of no press, so it would ignore `setPointerCapture`, or throw.
 * Until {@link end}, the page's calls for this pointer are answered here.
 */
export class PointerCapture {
  #requested: Element | undefined;
  readonly #stops: (() => void)[];

  constructor(document: Document, pointerId: number, initial?: Element) {
    this.#requested = initial;
    const answers: Record<string, (element: Element) => unknown> = {
      setPointerCapture: (element) => {
        this.#requested = element;
      },
      releasePointerCapture: (element) => {
        if (this.#requested === element) this.release();
      },
      hasPointerCapture: (element) => this.target === element,
    };
    this.#stops = Object.entries(answers).map(([name, answer]) =>
      override(document.documentElement, name, (element, [id], proceed) =>
        id === pointerId && element.isConnected ? answer(element) : proceed(),
      ),
    );
  }

  /** The element that is to get the pointer's next event. */
  get target(): Element | undefined {
    return this.#requested?.isConnected ? this.#requested : undefined;
  }

  release(): void {
    this.#requested = undefined;
  }

  end(): void {
    for (const stop of this.#stops) stop();
  }
}
