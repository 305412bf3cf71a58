// An argument may contain promises at any depth. An interceptor has to resolve them before it reads the argument.

/** Whether there is a promise in a value, at any depth of plain objects and lists. */
export function containsPromise(value: unknown, seen = new Set<unknown>()): boolean {
  if (value instanceof Promise) return true;
  if (!isContainer(value) || seen.has(value)) return false;
  seen.add(value);
  return Object.values(value).some((item) => containsPromise(item, seen));
}

/** Replaces each promise in a value with its result. Parts that contain no promise are not copied. */
export async function resolveDeep(value: unknown, ancestors: unknown[] = []): Promise<unknown> {
  if (value instanceof Promise) return resolveDeep(await value, ancestors);
  if (ancestors.includes(value) || !containsPromise(value)) return value;

  const entries = Object.entries(value as object);
  const items = await Promise.all(entries.map(([, item]) => resolveDeep(item, [...ancestors, value])));
  return Array.isArray(value) ? items : Object.fromEntries(entries.map(([key], i) => [key, items[i]]));
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || '~standard' in value) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}
