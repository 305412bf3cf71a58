import type { Server } from 'node:http';

/** Counts the HTTP requests that a server has not finished answering. */
export class RequestTracker {
  #count = 0;
  #onIdle: (() => void) | undefined;

  constructor(server: Server) {
    server.prependListener('request', (_, response) => {
      this.#count++;
      response.once('close', () => {
        if (--this.#count === 0) this.#onIdle?.();
      });
    });
  }

  get isIdle(): boolean {
    return this.#count === 0;
  }

  whenIdle(callback: () => void): void {
    this.#onIdle = callback;
  }
}
