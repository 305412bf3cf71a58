// A browser can only list all of an object's keys: even `for…in` does so before its first turn. For 200,000 keys that
// takes tens of milliseconds, so a large object is listed once, which makes its later logs over ten times as fast.

/** With fewer keys than this, a new listing is as quick as a check of the old one. */
const MANY_KEYS = 1000;

const remembered = new WeakMap<object, string[]>();

/** The first `count` own keys that pass a test. */
export function firstKeys(value: object, count: number, isWanted?: (key: string) => boolean): string[] {
  const known = remembered.get(value);
  if (known && areStillFirst(value, known)) return known;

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

/**
 * A new key goes last, unless it is an integer: those come first, in order. Only small ones can be tried one by one, so
 * a large integer that is added to an object whose first keys are names goes unnoticed.
 */
function areStillFirst(value: object, keys: string[]): boolean {
  const has = (key: string): boolean => !!Reflect.getOwnPropertyDescriptor(value, key)?.enumerable;
  if (!keys.every(has) || keys.some((key) => /^\d+$/.test(key) && Number(key) > MANY_KEYS)) return false;

  const last = keys.at(-1) ?? '';
  const end = /^\d+$/.test(last) ? Number(last) : MANY_KEYS;
  for (let index = 0; index <= end; index++) {
    if (has(String(index)) && !keys.includes(String(index))) return false;
  }
  return true;
}
