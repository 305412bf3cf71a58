import { HEAP_LIMIT, heapRoom, memoryInUse } from '../util/heap.js';
import type { Log } from '../util/log.js';

/** A socket or a session, as the budget sees it. */
export interface MemoryHolder {
  /** An estimate of the bytes that it holds. It leaves out the buffers in `counted`, and adds its own to them. */
  footprint(counted: Set<object>): number;
  /** Ends it as `overloaded`, which frees them. */
  shed(): void;
}

/** While the process uses less than this, nothing is counted. */
const THRESHOLD = HEAP_LIMIT / 2;
/** All tabs together may hold this much, or less as the heap fills. */
const MAX_SHARE = HEAP_LIMIT / 4;
const MIN_SHARE = HEAP_LIMIT / 32;
/** Counting visits every session, so it is repeated only once memory has grown by this much. */
const STEP = HEAP_LIMIT / 64;

/** Memory is measured after this many bytes of traffic, and at this interval for what grows without any. */
const TRAFFIC_BETWEEN_CHECKS = 1 << 16;
const CHECK_INTERVAL = 200;

/**
 * Bounds the memory that all tabs hold together. The process's real use decides when to act, and the holders' own
 * estimates decide whom to drop: the heaviest first, so that a tab that holds little goes on.
 */
export class HubBudget {
  readonly #holders: () => MemoryHolder[];
  readonly #log: Log;
  #timer: NodeJS.Timeout | undefined;
  #traffic = 0;
  #countAt = THRESHOLD;

  constructor(holders: () => MemoryHolder[], log: Log) {
    this.#holders = holders;
    this.#log = log;
  }

  /** Starts the checks by timer, unless they are running. */
  start(): void {
    this.#timer ??= setInterval(() => this.#check(), CHECK_INTERVAL).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  /** Only counts, because a session must not end in the middle of a send. */
  sent(bytes: number): void {
    this.#traffic += bytes;
  }

  received(bytes: number): void {
    if ((this.#traffic += bytes) >= TRAFFIC_BETWEEN_CHECKS) this.#check();
  }

  #check(): void {
    this.#traffic = 0;
    const used = memoryInUse();
    const isDue = used >= this.#countAt;
    if (isDue || used + STEP < this.#countAt) this.#countAt = Math.max(THRESHOLD, used + STEP);
    if (isDue) this.#shedHeaviest();
  }

  #shedHeaviest(): void {
    const counted = new Set<object>();
    const weighed = this.#holders().map((holder) => ({ holder, bytes: holder.footprint(counted) }));
    const total = weighed.reduce((sum, { bytes }) => sum + bytes, 0);
    if (total <= MIN_SHARE) return;
    let excess = total - Math.max(MIN_SHARE, Math.min(MAX_SHARE, heapRoom(Math.min(total, MAX_SHARE))));
    if (excess <= 0) return;

    this.#log.warnSparingly(
      "Dropped the tabs that held the most memory, since the hub is running out. Raise Node's --max-old-space-size, or send less at once.",
    );
    // Among equals, the newest goes first.
    for (const { holder, bytes } of weighed.sort((a, b) => a.bytes - b.bytes).reverse()) {
      holder.shed();
      if ((excess -= bytes) <= 0) return;
    }
  }
}
