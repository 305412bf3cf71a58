// Any part of an argument may be a promise. A half that reads its arguments has to wait for those.

/** Whether there is a promise in a value, at any depth of plain objects and lists. */
export function holdsPromise(value: unknown, seen = new Set<unknown>()): boolean {
  if (value instanceof Promise) return true;
  if (!isContainer(value) || seen.has(value)) return false;
  seen.add(value);
  return Object.values(value).some((item) => holdsPromise(item, seen));
}

/** A value with each promise in it replaced by its result. What holds none is not copied. */
export async function settled(value: unknown, above: unknown[] = []): Promise<unknown> {
  if (value instanceof Promise) return settled(await value, above);
  if (above.includes(value) || !holdsPromise(value)) return value;

  const entries = await Promise.all(
    Object.entries(value as object).map(
      async ([key, item]) => [key, await settled(item, [...above, value])] as const,
    ),
  );
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || '~standard' in value) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}
