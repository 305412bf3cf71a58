/** What a {@link IdQueue} holds. The links are the roster's own. */
export interface QueueEntry<T> {
  readonly id: number;
  previous: T | undefined;
  next: T | undefined;
}

/**
 * Entries by id, in the order in which they were added. Calls, answers and frames nearly always leave in that order,
 * and then this needs no hash table, whose churn would cost more than the rest of a call.
 */
export class IdQueue<T extends QueueEntry<T>> {
  size = 0;
  first: T | undefined;

  #last: T | undefined;
  /** Made when an entry is asked for out of turn, and kept until none is left. */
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

  /** `entry` must be in the roster. */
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

  /** The entries as they are now. */
  all(): T[] {
    const entries: T[] = [];
    for (let entry = this.first; entry; entry = entry.next) entries.push(entry);
    return entries;
  }
}
