import { useLayoutEffect, useState, type Dispatch, type StateUpdater } from 'preact/hooks';

/** Like `useState`, for a JSON value that outlasts a reload. Without storage, it lasts as long as its component. */
export function useKeptState<T>(key: string, initial: T): [T, Dispatch<StateUpdater<T>>] {
  const [value, setValue] = useState<T>(() => {
    try {
      return (JSON.parse(sessionStorage.getItem(storageKey(key)) ?? 'null') as T | null) ?? initial;
    } catch {
      return initial;
    }
  });
  useLayoutEffect(() => {
    try {
      sessionStorage.setItem(storageKey(key), JSON.stringify(value ?? null));
    } catch {
      // The browser's settings forbid storage.
    }
  }, [key, value]);
  return [value, setValue];
}

/** A later dashboard may get the same port, and has another path. */
function storageKey(key: string): string {
  return location.pathname + key;
}
