import { TabwireError } from '../errors.js';

/** What an export is for. An id is valid only for its own kind, so a tab cannot call an export that is no callback. */
export type ExportKind = 'handle' | 'callback' | 'code' | 'stream' | 'error';

interface Export {
  kind: ExportKind;
  value: unknown;
  /** Times sent minus times released. A count is needed because a release may cross a later send on the wire. */
  count: number;
}

/** The values that this end keeps alive for the far end. */
export class Exports {
  readonly #entries = new Map<number, Export>();
  /** A function keeps its id, so that sending it twice gives the far end the same function both times. */
  readonly #ids = new Map<unknown, number>();
  #lastId = 0;

  get size(): number {
    return this.#entries.size;
  }

  /** Exports `value`, or counts one more reference to it, and returns its id. */
  add(kind: ExportKind, value: unknown, limit: number): number {
    const keepsId = kind === 'callback' || kind === 'code';
    const known = keepsId ? this.#ids.get(value) : undefined;
    if (known) {
      (this.#entries.get(known) as Export).count++;
      return known;
    }

    if (this.size >= limit) {
      throw new TabwireError(
        'OVERLOADED',
        `This session holds ${limit} handles or callbacks. Dispose of some, or raise limits.handles.`,
      );
    }
    const id = ++this.#lastId;
    this.#entries.set(id, { kind, value, count: 1 });
    if (keepsId) this.#ids.set(value, id);
    return id;
  }

  /** The export with this id, if there is one of that kind. */
  find(id: unknown, kind: ExportKind): { value: unknown } | undefined {
    const entry = this.#entries.get(id as number);
    return entry?.kind === kind ? entry : undefined;
  }

  /** The id of a function that the far end holds. */
  idOf(value: unknown): number | undefined {
    return this.#ids.get(value);
  }

  /** Every export of a kind. */
  all(kind: ExportKind): unknown[] {
    return [...this.#entries.values()].filter((entry) => entry.kind === kind).map((entry) => entry.value);
  }

  /** Drops `count` references. Returns the export if those were the last. */
  release(id: number, count: number): Export | undefined {
    const entry = this.#entries.get(id);
    if (!entry || (entry.count -= count) > 0) return undefined;

    this.#entries.delete(id);
    if (this.#ids.get(entry.value) === id) this.#ids.delete(entry.value);
    return entry;
  }

  clear(): void {
    this.#entries.clear();
    this.#ids.clear();
  }
}
