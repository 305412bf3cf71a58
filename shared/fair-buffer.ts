interface Entry<T> {
  item: T;
  size: number;
  /** Its place among the entries of all kinds. */
  order: number;
}

interface Queue<T> {
  entries: Entry<T>[];
  size: number;
}

/**
 * A bounded queue of items of a few kinds. When it is full, it drops the oldest item of the kind that takes the most
 * room, so a flood of one kind does not push out the others.
 */
export class FairBuffer<T> {
  /** The sum of the items' sizes. */
  size = 0;
  /** How many items have been dropped to make room. */
  dropped = 0;

  readonly #maxCount: number;
  readonly #maxSize: number;
  readonly #queues = new Map<string, Queue<T>>();
  #count = 0;
  #lastOrder = 0;

  constructor(maxCount: number, maxSize: number) {
    this.#maxCount = maxCount;
    this.#maxSize = maxSize;
  }

  add(kind: string, item: T, size: number): void {
    let queue = this.#queues.get(kind);
    if (!queue) this.#queues.set(kind, (queue = { entries: [], size: 0 }));
    queue.entries.push({ item, size, order: ++this.#lastOrder });
    queue.size += size;
    this.size += size;
    if (++this.#count > this.#maxCount) this.#drop(({ entries }) => entries.length);
    this.shrinkTo(this.#maxSize);
  }

  /** Drops items until their sizes add up to at most `maxSize`. */
  shrinkTo(maxSize: number): void {
    while (this.size > maxSize) this.#drop(({ size }) => size);
  }

  /** The oldest item. */
  peek(): T | undefined {
    return this.#highest(seniority)?.entries[0]?.item;
  }

  /** Removes the oldest item. */
  shift(): void {
    this.#removeFirst(this.#highest(seniority));
  }

  /** Every item, oldest first. */
  toArray(): T[] {
    const entries = [...this.#queues.values()].flatMap((queue) => queue.entries);
    return entries.sort((a, b) => a.order - b.order).map(({ item }) => item);
  }

  #drop(score: (queue: Queue<T>) => number): void {
    this.#removeFirst(this.#highest(score));
    this.dropped++;
  }

  #removeFirst(queue: Queue<T> | undefined): void {
    const entry = queue?.entries.shift();
    if (!queue || !entry) return;
    queue.size -= entry.size;
    this.size -= entry.size;
    this.#count--;
  }

  #highest(score: (queue: Queue<T>) => number): Queue<T> | undefined {
    let best: Queue<T> | undefined;
    for (const queue of this.#queues.values()) if (!best || score(queue) > score(best)) best = queue;
    return best;
  }
}

function seniority({ entries }: Queue<unknown>): number {
  return -(entries[0]?.order ?? Infinity);
}
