import type { AnyHub } from '../hub/types.js';

/** Starts using a hub, or hears that there is none. The signal aborts when that changes. */
type Follower = (hub: AnyHub | undefined, signal: AbortSignal) => void;

/** The hub that a dashboard shows. It may go away, and come back as a new connection. */
export class HubSource {
  readonly url: string;

  #hub: AnyHub | undefined;
  readonly #followers = new Map<Follower, AbortController>();

  constructor(hub: AnyHub) {
    this.#hub = hub;
    this.url = hub.url ?? '';
  }

  get hub(): AnyHub | undefined {
    return this.#hub;
  }

  set hub(hub: AnyHub | undefined) {
    this.#hub = hub;
    for (const follower of this.#followers.keys()) this.#restart(follower);
  }

  /** Calls `follower` now and after each change. Returns a function that stops this. */
  follow(follower: Follower): () => void {
    this.#restart(follower);
    return () => {
      this.#followers.get(follower)?.abort();
      this.#followers.delete(follower);
    };
  }

  #restart(follower: Follower): void {
    const controller = new AbortController();
    this.#followers.get(follower)?.abort();
    this.#followers.set(follower, controller);
    follower(this.#hub, controller.signal);
  }
}
