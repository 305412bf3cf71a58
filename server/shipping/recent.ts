/** A map that drops its oldest entries once it has too many, or their keys and values weigh too much. */
export class Recent<K, V> {
  readonly #entries = new Map<K, { value: V; weight: number }>();
  readonly #maxCount: number;
  readonly #maxWeight: number;
  #weight = 0;

  constructor(maxCount: number, maxWeight = Infinity) {
    this.#maxCount = maxCount;
    this.#maxWeight = maxWeight;
  }

  get(key: K): V | undefined {
    return this.#entries.get(key)?.value;
  }

  /** Returns the values that had to go. The newest entry always stays. */
  set(key: K, value: V, weight = 0): V[] {
    this.delete(key);
    this.#entries.set(key, { value, weight });
    this.#weight += weight;

    const dropped: V[] = [];
    for (const [oldKey, entry] of this.#entries) {
      if (oldKey === key || (this.#entries.size <= this.#maxCount && this.#weight <= this.#maxWeight)) break;
      this.delete(oldKey);
      dropped.push(entry.value);
    }
    return dropped;
  }

  delete(key: K): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }

  /** Empties the map, and returns what was in it. */
  clear(): V[] {
    const values = [...this.#entries.values()].map((entry) => entry.value);
    this.#entries.clear();
    this.#weight = 0;
    return values;
  }
}
