// A value that refers to one object many times is sent at the size of one copy, but is printed once per reference.
// A few hundred bytes from a tab could therefore take hours to print, so printers estimate the work first.

import { inspect, types } from 'node:util';

/** How much a printer may write. An item is roughly one key or one value. */
export interface PrintLimit {
  maxItems: number;
  /** Whether to count only the items that are printed again because their object occurs more than once. */
  repeatsOnly: boolean;
  /** How many levels below the top the printer expands. */
  depth: number;
  /** How many entries of an array, a set or a map the printer writes. */
  maxEntries: number;
  /** How many characters of a string count as one item. */
  charactersPerItem?: number;
}

const CHARACTERS_PER_ITEM = 20;

/** Returns whether printing `value` would write more items than `limit` allows. */
export function exceedsPrintLimit(value: unknown, limit: PrintLimit): boolean {
  const seen = new Set<unknown>();
  const ancestors = new Set<unknown>();
  let items = 0;

  const exceeds = (item: unknown, level: number, isInsideRepeat: boolean): boolean => {
    const isRepeat = seen.has(item) && !ancestors.has(item);
    if (!limit.repeatsOnly || isInsideRepeat || isRepeat) items += 1 + extraItemsFor(item, limit);
    if (!isExpanded(item) || ancestors.has(item)) return items > limit.maxItems;

    seen.add(item);
    const children = childrenOf(item, limit.maxEntries);
    // Node lists the keys even of an object that is too deep, and that it then prints as `[Object]`.
    if (level > limit.depth && isRepeat) items += children.length;
    if (level > limit.depth || items > limit.maxItems) return items > limit.maxItems;

    ancestors.add(item);
    const result = children.some((child) => exceeds(child, level + 1, isRepeat));
    ancestors.delete(item);
    return result;
  };
  return exceeds(value, 0, false);
}

/** Long text counts as several items. So does a large BigInt, since converting it to decimal is slow. */
function extraItemsFor(item: unknown, limit: PrintLimit): number {
  if (typeof item === 'string') return item.length / (limit.charactersPerItem ?? CHARACTERS_PER_ITEM);
  if (typeof item === 'bigint') return item.toString(16).length ** 2 / 200;
  if (types.isProxy(item)) return 0;
  if (isBinary(item)) return Math.min(item.byteLength, limit.maxEntries) / CHARACTERS_PER_ITEM;
  if (item instanceof URL || item instanceof RegExp) return String(item).length / CHARACTERS_PER_ITEM;
  const texts: unknown[] = item instanceof Error ? [item.name, item.message, item.stack] : [];
  return texts.filter((text) => typeof text === 'string').join('').length / CHARACTERS_PER_ITEM;
}

/** Handles and sessions are not expanded, because they print as a short description of themselves. */
function isExpanded(item: unknown): item is object {
  if (typeof item !== 'object' || item === null || types.isProxy(item)) return false;
  return item instanceof URL || Buffer.isBuffer(item) || !(inspect.custom in item);
}

/** Returns the keys and values that are printed for an object, without running any getter. */
function childrenOf(item: object, maxEntries: number): unknown[] {
  if (isBinary(item)) return [];
  if (Array.isArray(item)) return item.slice(0, maxEntries);
  if (types.isSet(item) || types.isMap(item)) {
    const entries: unknown[] = [];
    for (const entry of item) if (entries.push(entry) >= maxEntries) break;
    return types.isMap(item) ? entries.flat() : entries;
  }
  const keys = item instanceof Error ? Object.getOwnPropertyNames(item) : Object.keys(item);
  return keys.flatMap((key): unknown[] => [key, Object.getOwnPropertyDescriptor(item, key)?.value]);
}

function isBinary(item: unknown): item is ArrayBuffer | ArrayBufferView {
  return item instanceof ArrayBuffer || ArrayBuffer.isView(item);
}
