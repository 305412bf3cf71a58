import { IN_AGENT } from '../build.js';
import { TabwireError } from '../errors.js';

/** What an export is for. An id is good only for its own kind, so a tab cannot call what it may only name. */
export type ExportKind = 'handle' | 'callback' | 'code' | 'stream' | 'error';

interface Export {
  kind: ExportKind;
  value: unknown;
  /** How often it was sent, less what the far end has released. A release may cross a later sending. */
  count: number;
}

/** The values that this end keeps alive for the far end. */
export class Exports {
  readonly #entries = new Map<number, Export>();
  /** Functions keep their id, so that the far end sees one function twice and not two. */
  readonly #ids = new Map<unknown, number>();
  #lastId = 0;

  get size(): number {
    return this.#entries.size;
  }

  /** Counts one sending of `value`, and returns its id. */
  add(kind: ExportKind, value: unknown, limit: number): number {
    const keepsId = !IN_AGENT && (kind === 'callback' || kind === 'code');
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

  /** Takes back `count` sendings. Returns the export if that was the last of them. */
  release(id: number, count: number): Export | undefined {
    const entry = this.#entries.get(id);
    if (!entry || (entry.count -= count) > 0) return undefined;

    this.#entries.delete(id);
    if (!IN_AGENT && this.#ids.get(entry.value) === id) this.#ids.delete(entry.value);
    return entry;
  }

  clear(): void {
    this.#entries.clear();
    this.#ids.clear();
  }
}
