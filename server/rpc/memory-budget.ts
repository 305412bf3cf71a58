import type { Allocation } from '../../shared/link/frame.js';
import type { MemoryGuard } from '../../shared/peer/endpoint.js';
import type { WireLimits } from '../../shared/protocol.js';

/** How many original errors are kept for a tab, so that one that the tab rethrows reaches its caller as it was. */
const MAX_KEPT_ERRORS = 2048;
/** Arguments that decode to less than this are not counted, because the limit on calls bounds them well enough. */
const MIN_COUNTED_SIZE = 1024;

/** Counts the memory that one tab's calls keep in use on the server. */
export class MemoryBudget implements MemoryGuard {
  usedBytes = 0;

  readonly #limits: WireLimits;
  /** For each kept error, by its export id, the memory that it may refer to. */
  #keptErrors: Map<number, Allocation[]> | undefined;

  constructor(limits: WireLimits) {
    this.#limits = limits;
  }

  get isFull(): boolean {
    return this.usedBytes > 2 * this.#limits.bufferedBytes;
  }

  hold(held: Allocation[], frame: Allocation, decodedSize: number): void {
    this.#add(held, frame);
    if (decodedSize > MIN_COUNTED_SIZE) this.#add(held, { size: decodedSize, holders: 0 });
  }

  release(held: Allocation[]): void {
    for (const allocation of held) if (--allocation.holders === 0) this.usedBytes -= allocation.size;
  }

  /** A page releases an error only when it collects garbage, so errors may use only half of the budget. */
  keepError(held: Allocation[], exportError: () => number): number {
    const { bufferedBytes } = this.#limits;
    if (this.usedBytes > bufferedBytes) return 0;

    const id = exportError();
    const kept: Allocation[] = [];
    const errorItself = { size: Math.ceil(bufferedBytes / MAX_KEPT_ERRORS), holders: 0 };
    for (const allocation of [...held, errorItself]) this.#add(kept, allocation);
    (this.#keptErrors ??= new Map<number, Allocation[]>()).set(id, kept);
    return id;
  }

  exportReleased(id: number): void {
    this.release(this.#keptErrors?.get(id) ?? []);
    this.#keptErrors?.delete(id);
  }

  #add(held: Allocation[], allocation: Allocation): void {
    held.push(allocation);
    if (allocation.holders++ === 0) this.usedBytes += allocation.size;
  }
}
