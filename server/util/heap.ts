import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The most that Node lets the heap grow to. `--max-old-space-size` sets it. */
export const HEAP_LIMIT = getHeapStatistics().heap_size_limit;

/** The most memory that one value from a tab may take. */
export const MAX_VALUE_MEMORY = HEAP_LIMIT / 3;

/** The rest is a margin for V8's young generation and for errors in our estimates. */
const USABLE_HEAP = 0.7 * HEAP_LIMIT;
/** A full collection is slow, so the heap must have changed by this much before another is forced. */
const CHANGE_BETWEEN_COLLECTIONS = HEAP_LIMIT / 32;

let collect: (() => void) | undefined;
let usedAfterCollection = 0;

/**
 * How much more the heap can safely take. If that seems to be less than `wanted`, garbage is collected first: V8 counts
 * garbage as used, so the hub would otherwise refuse values and drop tabs that it has room for.
 */
export function heapRoom(wanted: number): number {
  let used = getHeapStatistics().used_heap_size;
  const mayHelp = Math.abs(used - usedAfterCollection) > CHANGE_BETWEEN_COLLECTIONS;
  if (USABLE_HEAP - used < wanted && mayHelp) {
    (collect ??= garbageCollector())();
    used = usedAfterCollection = getHeapStatistics().used_heap_size;
  }
  return USABLE_HEAP - used;
}

/** The heap and the buffers that it refers to, including garbage that has not been collected yet. */
export function memoryInUse(): number {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}

/**
 * V8 gives `gc` to the contexts that are made while its flag is set. The flag is left as it was found, and the
 * process's own globals do not change. The inspector needs no flag, but its synchronous collection is ten times slower.
 */
function garbageCollector(): () => void {
  const exposed = runInNewContext('globalThis.gc') as (() => void) | undefined;
  if (exposed) return exposed;
  setFlagsFromString('--expose-gc');
  const gc = runInNewContext('gc') as () => void;
  setFlagsFromString('--no-expose-gc');
  return gc;
}
