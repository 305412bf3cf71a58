import type { RequestListener } from 'node:http';
import type { Server } from 'node:net';

/** Counts the HTTP requests that a server has not finished answering. */
export class RequestTracker {
  readonly #server: Server;
  #count = 0;
  #onIdle: (() => void) | undefined;

  constructor(server: Server) {
    this.#server = server.prependListener('request', this.#onRequest);
  }

  get isIdle(): boolean {
    return this.#count === 0;
  }

  /** Calls `callback` when no request is left, which may be at once. */
  whenIdle(callback: () => void): void {
    if (this.isIdle) callback();
    else this.#onIdle = callback;
  }

  stop(): void {
    this.#server.off('request', this.#onRequest);
  }

  readonly #onRequest: RequestListener = (_, response) => {
    this.#count++;
    response.once('close', () => {
      if (--this.#count === 0) this.#onIdle?.();
    });
  };
}
