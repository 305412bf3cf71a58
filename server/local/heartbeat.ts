/** Something that wants a beat in every interval. */
interface Beating {
  beat(): void;
}

const GROUPS = 8;

/** One timer for all sockets. They take turns in groups, so that thousands of pings do not leave in one burst. */
export class Heartbeat {
  readonly #groups = Array.from({ length: GROUPS }, () => new Set<Beating>());
  readonly #interval: number;
  #timer: NodeJS.Timeout | undefined;
  #added = 0;
  #turn = 0;

  constructor(interval: number) {
    this.#interval = interval;
  }

  add(member: Beating): void {
    this.#groups[this.#added++ % GROUPS]?.add(member);
    this.#timer ??= setInterval(() => {
      for (const each of this.#groups[this.#turn++ % GROUPS] ?? []) each.beat();
    }, this.#interval / GROUPS).unref();
  }

  delete(member: Beating): void {
    for (const group of this.#groups) group.delete(member);
    if (this.#groups.some((group) => group.size)) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
