// Watches a promise that a wrapped function returns, without changing what the page sees of it.

import { readProperty, readText } from '../inspect.js';
import { quietly } from './hooks.js';

/** Kept from the start, because zone.js replaces it with one that returns promises of its own class. */
// eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `call`.
const nativeThen = Promise.prototype.then;
/** The address that this code has in a stack. */
const OWN_SCRIPT = /(\w+:\/\/.*?):\d+:\d+/.exec(new Error().stack ?? '')?.[1];

function thenOf(value: unknown): typeof nativeThen | undefined {
  const then = value instanceof Promise ? nativeThen : readProperty(value, 'then');
  return typeof then === 'function' ? (then as typeof nativeThen) : undefined;
}

/** Whether a value is a promise, of the browser or of a library. */
export function isPromise(value: unknown): value is object {
  return thenOf(value) !== undefined;
}

/** Hears how a promise settles. Returns the promise that the page must get in its place. */
export function watchPromise(
  promise: unknown,
  onError: (error: unknown) => void,
  onValue?: (value: unknown) => void,
): unknown {
  const then = thenOf(promise);
  if (!then) return undefined;
  void then.call(promise, onValue, (error) => {
    quietly(() => onError(error));
    quietly(() => removeOwnFrames(error));
  });

  // Our handler has marked the promise as handled. The page gets a new one, whose rejection can still be unhandled.
  const successor = then.call(promise);
  // A wrapper of the page's own may have added something, such as an `abort` method.
  for (const key of Object.keys(promise as object))
    if (!(key in successor)) Reflect.set(successor, key, readProperty(promise, key));
  return successor;
}

/**
 * Chromium gives the error the stack of the call, with our wrapper on top. If that frame is from another origin, it
 * hides an unhandled rejection from the page's own listeners.
 */
function removeOwnFrames(error: unknown): void {
  const lines = readText(error, 'stack')?.split('\n') ?? [];
  const isOwn = (line: string): boolean => OWN_SCRIPT !== undefined && line.includes(`${OWN_SCRIPT}:`);
  if (lines.some(isOwn))
    Reflect.set(error as object, 'stack', lines.filter((line) => !isOwn(line)).join('\n'));
}
