/** A map that drops its oldest entries once it has too many, or their keys and values weigh too much. */
export class Recent<K, V> {
  readonly #entries = new Map<K, { value: V; weight: number }>();
  readonly #maxCount: number;
  readonly #maxWeight: number;
  #weight = 0;
  /** The last hit. The same key is often asked of thousands of these maps in a row, each cold in the cache. */
  #lastKey: K | undefined;
  #lastValue: V | undefined;

  constructor(maxCount: number, maxWeight = Infinity) {
    this.#maxCount = maxCount;
    this.#maxWeight = maxWeight;
  }

  get(key: K): V | undefined {
    if (key === this.#lastKey) return this.#lastValue;
    const value = this.#entries.get(key)?.value;
    if (value !== undefined) [this.#lastKey, this.#lastValue] = [key, value];
    return value;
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
    this.#lastKey = this.#lastValue = undefined;
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }

  /** Empties the map, and returns what was in it. */
  clear(): V[] {
    const values = [...this.#entries.values()].map((entry) => entry.value);
    this.#entries.clear();
    this.#lastKey = this.#lastValue = undefined;
    this.#weight = 0;
    return values;
  }
}
