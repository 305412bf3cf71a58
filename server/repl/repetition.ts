// A value may hold one object many times over, and travels at the size of one copy. Written out as text, a few
// hundred bytes from a tab can then take hours.

import { inspect, types } from 'node:util';

/** How much of a value will be written out. */
export interface Reach {
  /** How many levels below the top have their contents written. */
  depth: number;
  /** How many items of a list, a set or a map. */
  items: number;
}

/** This many characters of a text count as one item. */
const ITEM_LENGTH = 20;

/** Whether writing a value out would repeat more than `limit` items. What it holds only once is not counted. */
export function repeatsMoreThan(limit: number, value: unknown, reach: Reach): boolean {
  const seen = new Set<object>();
  const ancestors = new Set<object>();
  let repeated = 0;

  const visit = (item: unknown, level: number, isInRepeat: boolean): void => {
    if (isInRepeat) repeated += weightOf(item);
    if (!hasContents(item) || ancestors.has(item)) return;

    const isRepeat = seen.has(item);
    const parts = partsOf(item, reach.items);
    seen.add(item);
    if (level > reach.depth) {
      // Node lists the keys even of an object that it then shows as `[Object]`.
      if (isRepeat) repeated += parts.length;
      return;
    }

    ancestors.add(item);
    for (const part of parts) {
      if (repeated > limit) break;
      visit(part, level + 1, isRepeat);
    }
    ancestors.delete(item);
  };
  visit(value, 0, false);
  return repeated > limit;
}

function weightOf(item: unknown): number {
  if (typeof item === 'bigint') return weightOf(item.toString(16));
  return 1 + (typeof item === 'string' ? item.length / ITEM_LENGTH : 0);
}

/** Handles and sessions have a short form of their own. */
function hasContents(item: unknown): item is object {
  if (typeof item !== 'object' || item === null || types.isProxy(item)) return false;
  return item instanceof URL || Buffer.isBuffer(item) || !(inspect.custom in item);
}

/** What is written of an object, keys included. It runs no getter. */
function partsOf(item: object, maxItems: number): unknown[] {
  if (item instanceof URL || item instanceof RegExp) return [String(item)];
  if (item instanceof ArrayBuffer || ArrayBuffer.isView(item))
    return [' '.repeat(Math.min(item.byteLength, maxItems))];
  if (Array.isArray(item)) return item.slice(0, maxItems);
  if (types.isSet(item)) return firstOf(item, maxItems);
  if (types.isMap(item)) return firstOf(item, maxItems).flat();

  const keys = item instanceof Error ? Object.getOwnPropertyNames(item) : Object.keys(item);
  return keys.flatMap((key): unknown[] => [key, Object.getOwnPropertyDescriptor(item, key)?.value]);
}

function firstOf<T>(items: Iterable<T>, count: number): T[] {
  const first: T[] = [];
  for (const item of items) if (first.push(item) >= count) break;
  return first;
}
