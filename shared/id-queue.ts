/** An entry of an {@link IdQueue}. Only the queue sets `previous` and `next`. */
export interface QueueEntry<T> {
  readonly id: number;
  previous: T | undefined;
  next: T | undefined;
}

/**
 * A linked list whose entries can be looked up by id. Calls, answers and frames nearly always leave in the order in
 * which they came, and then no hash table is needed. With a `Map` in its place, a burst of calls takes a quarter
 * longer in the benchmark.
 */
export class IdQueue<T extends QueueEntry<T>> {
  size = 0;
  first: T | undefined;

  #last: T | undefined;
  /** Built when an entry other than the first is looked up, and kept until the queue is empty. */
  #byId: Map<number, T> | undefined;

  add(entry: T): void {
    if (this.#last) this.#last.next = entry;
    else this.first = entry;
    entry.previous = this.#last;
    this.#last = entry;
    this.size++;
    this.#byId?.set(entry.id, entry);
  }

  get(id: number): T | undefined {
    if (!this.first || this.first.id === id) return this.first;
    return (this.#byId ??= new Map(this.all().map((entry) => [entry.id, entry]))).get(id);
  }

  /** `entry` must be in the queue. */
  remove(entry: T): void {
    const { previous, next } = entry;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    entry.previous = entry.next = undefined;
    if (--this.size) this.#byId?.delete(entry.id);
    else this.#byId = undefined;
  }

  /** A snapshot of the entries, in order. */
  all(): T[] {
    const entries: T[] = [];
    for (let entry = this.first; entry; entry = entry.next) entries.push(entry);
    return entries;
  }
}
