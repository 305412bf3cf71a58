const START = Date.now();

/**
 * The time in milliseconds, for timestamps on the wire. Unlike `performance.now()`, it keeps running while the
 * machine sleeps. It starts near zero, because small integers are quicker to serialize and parse.
 */
export function now(): number {
  return Date.now() - START;
}
