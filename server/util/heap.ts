import { getHeapStatistics } from 'node:v8';

/** The most that Node lets the heap grow to. `--max-old-space-size` sets it. */
export const HEAP_LIMIT = getHeapStatistics().heap_size_limit;

/** The most memory that one value from a tab may take. */
export const MAX_VALUE_MEMORY = HEAP_LIMIT / 3;

/** How much more the heap can safely take. The margin is for V8's young generation and for errors in our estimates. */
export function heapRoom(): number {
  return 0.7 * HEAP_LIMIT - getHeapStatistics().used_heap_size;
}

/** The heap and the buffers that it refers to, including garbage that has not been collected yet. */
export function memoryInUse(): number {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}
