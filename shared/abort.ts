const watched = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

/**
 * Runs `listener` when `signal` aborts, and returns a remover. Thousands of calls may share one signal, so they
 * share one event listener too: Node warns of a leak at the eleventh.
 */
export function onAbort(signal: AbortSignal, listener: (reason: unknown) => void): () => void {
  const listeners = watched.get(signal) ?? watch(signal);
  listeners.add(listener);
  return removerOf(listeners, listener);
}

function watch(signal: AbortSignal): Set<(reason: unknown) => void> {
  const listeners = new Set<(reason: unknown) => void>();
  watched.set(signal, listeners);
  signal.addEventListener('abort', () => {
    for (const listener of listeners) listener(signal.reason);
  });
  return listeners;
}

/** A function that takes `item` out of `set`, and holds on to nothing else. */
export function removerOf<T>(set: Set<T>, item: T): () => void {
  return () => void set.delete(item);
}
