type AbortListener = (reason: unknown) => void;

/** For each signal, our listeners and the one event listener that calls them. */
const watched = new WeakMap<AbortSignal, { listeners: Set<AbortListener>; dispatch: () => void }>();

/**
 * Runs `listener` when `signal` aborts, and returns a function that removes it. Thousands of calls may share one
 * signal, and Node warns of a leak at its eleventh event listener, so each signal gets only one.
 */
export function onAbort(signal: AbortSignal, listener: AbortListener): () => void {
  if (!watched.has(signal)) watch(signal);
  watched.get(signal)?.listeners.add(listener);
  return remove.bind(null, new WeakRef(signal), listener);
}

function watch(signal: AbortSignal): void {
  const listeners = new Set<AbortListener>();
  const dispatch = (): void => listeners.forEach((listener) => listener(signal.reason));
  watched.set(signal, { listeners, dispatch });
  signal.addEventListener('abort', dispatch);
}

/** The reference is weak, so that holding the remover does not keep the signal from being collected. */
function remove(reference: WeakRef<AbortSignal>, listener: AbortListener): void {
  const signal = reference.deref();
  const entry = signal && watched.get(signal);
  if (!signal || !entry?.listeners.delete(listener) || entry.listeners.size) return;
  // Node keeps a signal from `AbortSignal.any` or `AbortSignal.timeout` alive for as long as it has an event listener.
  signal.removeEventListener('abort', entry.dispatch);
  watched.delete(signal);
}

/** Returns a function that deletes `item` from `set`. Unlike an inline closure, it keeps no other variable alive. */
export function removerOf<T>(set: Set<T>, item: T): () => void {
  return () => void set.delete(item);
}
