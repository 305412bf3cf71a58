import type { MemoryGuard, Allocation } from '../../shared/peer/endpoint.js';
import type { WireLimits } from '../../shared/protocol.js';

/** How many errors are kept for a tab at most, in case it lets one of them pass. */
const MAX_KEPT_ERRORS = 2048;
/** Arguments that decode to less than this are covered by the limit on calls. */
const SMALL_WEIGHT = 1024;

/** Counts the memory that one tab's calls keep in use on the server. */
export class MemoryBudget implements MemoryGuard {
  weight = 0;

  readonly #limits: WireLimits;
  /** By export: what an error that is kept for the tab may refer to. */
  #errors: Map<number, Allocation[]> | undefined;

  constructor(limits: WireLimits) {
    this.#limits = limits;
  }

  get isFull(): boolean {
    return this.weight > 2 * this.#limits.bufferedBytes;
  }

  hold(loads: Allocation[], frame: Allocation, decodedWeight: number): void {
    this.#add(loads, frame);
    if (decodedWeight > SMALL_WEIGHT) this.#add(loads, { size: decodedWeight, holders: 0 });
  }

  letGo(loads: Allocation[]): void {
    for (const load of loads) if (--load.holders === 0) this.weight -= load.size;
  }

  /** A page releases an error only when it collects garbage, so errors leave half of the room to calls. */
  keepError(loads: Allocation[], exportError: () => number): number {
    const { bufferedBytes } = this.#limits;
    if (this.weight > bufferedBytes) return 0;

    const id = exportError();
    const kept: Allocation[] = [];
    const own = { size: Math.ceil(bufferedBytes / MAX_KEPT_ERRORS), holders: 0 };
    for (const load of [...loads, own]) this.#add(kept, load);
    (this.#errors ??= new Map<number, Allocation[]>()).set(id, kept);
    return id;
  }

  released(id: number): void {
    const loads = this.#errors?.get(id);
    if (loads) this.letGo(loads);
    this.#errors?.delete(id);
  }

  #add(loads: Allocation[], load: Allocation): void {
    loads.push(load);
    if (load.holders++ === 0) this.weight += load.size;
  }
}
