const listenersBySignal = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

/**
 * Runs `listener` when `signal` aborts, and returns a function that removes it. Thousands of calls may share one
 * signal, and Node warns of a leak at its eleventh event listener, so each signal gets only one.
 */
export function onAbort(signal: AbortSignal, listener: (reason: unknown) => void): () => void {
  const listeners = listenersBySignal.get(signal) ?? watch(signal);
  listeners.add(listener);
  return removerOf(listeners, listener);
}

function watch(signal: AbortSignal): Set<(reason: unknown) => void> {
  const listeners = new Set<(reason: unknown) => void>();
  listenersBySignal.set(signal, listeners);
  signal.addEventListener('abort', () => {
    for (const listener of listeners) listener(signal.reason);
  });
  return listeners;
}

/** Returns a function that deletes `item` from `set`. Unlike an inline closure, it keeps no other variable alive. */
export function removerOf<T>(set: Set<T>, item: T): () => void {
  return () => void set.delete(item);
}
