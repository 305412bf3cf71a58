import { failure } from '../../../shared/devtools.js';

/** The most characters that may wait. Beyond that, events are dropped and answers are replaced by an error. */
const MAX_WAITING = 16_000_000;

/** Holds the messages for one DevTools until the dashboard asks for the next batch. */
export class Outbox {
  #messages: string[] = [];
  #size = 0;
  #isClosed = false;
  #wake: (() => void) | undefined;

  add(message: string): void {
    if (this.#size + message.length <= MAX_WAITING) {
      this.#size += message.length;
      this.#messages.push(message);
    } else {
      const id = /^\{"id":(\d+)/.exec(message)?.[1];
      if (id) this.#messages.push(JSON.stringify(failure(Number(id), 'The answer is too large.')));
    }
    this.#wake?.();
  }

  close(): void {
    this.#isClosed = true;
    this.#wake?.();
  }

  async *batches(): AsyncGenerator<string[]> {
    while (!this.#isClosed) {
      this.#size = 0;
      if (this.#messages.length) yield this.#messages.splice(0);
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
