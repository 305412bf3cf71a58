import { inspect } from 'node:util';

/** How many properties an error may have, with all that it holds, and still be shown whole. */
const MAX_PROPERTIES = 5000;
const MAX_BIGINT = 1n << 4096n;
const MAX_STACK = 10_000;

/** What was thrown, as text. It may be a tab's value, made to be endless or to throw when it is looked at. */
export function show(thrown: unknown): string {
  try {
    if (isSmall(thrown)) return inspect(thrown, { maxStringLength: 2000 });
  } catch {
    // Its stack may still be there.
  }

  try {
    const text = thrown instanceof Error ? thrown.stack : undefined;
    if (typeof text === 'string') return `${text.slice(0, MAX_STACK)}\n(The rest cannot be shown.)`;
  } catch {
    // Then there is nothing to tell.
  }
  return 'a value that cannot be shown';
}

/** Walks what `inspect` would. That prints a shared part each time, so a few kilobytes can keep it busy for seconds. */
function isSmall(thrown: unknown): boolean {
  let room = MAX_PROPERTIES;
  const fits = (value: unknown, depth: number): boolean => {
    if (typeof value === 'bigint') return -MAX_BIGINT < value && value < MAX_BIGINT;
    if (typeof value === 'string') room -= value.length / 1000;
    if (--room < 0) return false;
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return true;
    room -= unabridgedText(value).length / 10;
    if (room < 0) return false;
    return depth > 2 || partsOf(value).every((part) => fits(part, depth + 1));
  };
  return fits(thrown, 0);
}

function unabridgedText(value: object): string {
  if (value instanceof Error) return `${value.stack ?? ''}${value.name}${value.message}`;
  if (value instanceof RegExp) return value.source;
  return value instanceof URL ? value.href : '';
}

function partsOf(value: object): unknown[] {
  if (Array.isArray(value)) return value.slice(0, 100);
  if (value instanceof Map || value instanceof Set) {
    const entries = value.entries();
    return Array.from({ length: Math.min(value.size, 100) }, () => entries.next().value as unknown[]).flat();
  }
  return Object.getOwnPropertyNames(value)
    .slice(0, MAX_PROPERTIES)
    .flatMap((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value as unknown]);
}
