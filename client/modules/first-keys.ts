// A browser can only list all of an object's keys: even `for…in` does so before its first turn. For 200,000 keys that
// takes tens of milliseconds, so a large object is listed once, which makes its later logs over ten times as fast.

/** With fewer keys than this, a new listing is as quick as a check of the old one. */
const MANY_KEYS = 1000;

const remembered = new WeakMap<object, string[]>();

/** The first `count` own keys that pass a test. A large object may since have gained a key that would sort ahead. */
export function firstKeys(value: object, count: number, isWanted?: (key: string) => boolean): string[] {
  const known = remembered.get(value);
  if (known?.every((key) => Reflect.getOwnPropertyDescriptor(value, key)?.enumerable)) return known;

  const all = Object.keys(value);
  const first: string[] = [];
  for (const key of all) {
    if (first.length === count) break;
    if (isWanted?.(key) ?? true) first.push(key);
  }
  if (first.length === count && all.length > MANY_KEYS) remembered.set(value, first);
  else remembered.delete(value);
  return first;
}
