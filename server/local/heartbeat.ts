import type { Connection } from './connection.js';

const GROUPS = 8;

/** One timer for all sockets. They take turns in groups, so that thousands of pings do not leave in one burst. */
export class Heartbeat {
  readonly #groups = Array.from({ length: GROUPS }, () => new Set<Connection>());
  readonly #interval: number;
  #timer: NodeJS.Timeout | undefined;
  #added = 0;
  #turn = 0;

  constructor(interval: number) {
    this.#interval = interval;
  }

  add(connection: Connection): void {
    this.#groups[this.#added++ % GROUPS]?.add(connection);
    this.#timer ??= setInterval(() => {
      for (const each of this.#groups[this.#turn++ % GROUPS] ?? []) each.beat();
    }, this.#interval / GROUPS).unref();
  }

  delete(connection: Connection): void {
    for (const group of this.#groups) group.delete(connection);
    if (this.#groups.some((group) => group.size)) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
