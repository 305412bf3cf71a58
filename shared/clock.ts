const START = Date.now();

/**
 * The clock of the link, in milliseconds. Unlike `performance.now()`, it goes on while the machine sleeps. It starts
 * near zero, since small integers are much quicker to print and to parse.
 */
export function now(): number {
  return Date.now() - START;
}
