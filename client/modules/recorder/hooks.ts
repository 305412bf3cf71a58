// The two ways in which the recorder touches a page: it wraps methods, and it listens for events.

import type { StopReporting } from '../../../shared/page-module.js';
import { prototypeChain } from '../inspect.js';

/** Sees a call that has returned. Whatever it returns, other than `undefined`, replaces the call's result. */
type Observer = (args: unknown[], result: unknown, self: unknown) => unknown;

let isObserving = false;

/** Runs the recorder's own work. If that fails the page must not notice, and what it causes is not recorded. */
export function quietly<T>(work: () => T): T | undefined {
  if (isObserving) return undefined;
  isObserving = true;
  try {
    return work();
  } catch {
    return undefined;
  } finally {
    isObserving = false;
  }
}

/** Has `observer` see each call of a method. A method that is missing, read-only or behind a getter is left alone. */
export function wrap(object: object, name: string, observer: Observer): StopReporting {
  const describe = (holder: object): PropertyDescriptor | undefined =>
    Reflect.getOwnPropertyDescriptor(holder, name);
  const holder = prototypeChain(object).find(describe);
  const original: unknown = holder && describe(holder)?.value;
  if (!holder || typeof original !== 'function') return () => undefined;

  let isActive = true;
  // A proxy keeps the method's name, length and properties.
  const wrapper = new Proxy(original, {
    apply(target, self, args): unknown {
      const result: unknown = Reflect.apply(target, self, args);
      return (isActive ? quietly(() => observer(args, result, self)) : undefined) ?? result;
    },
  });
  // Unlike an assignment, this does not throw if the method is read-only.
  Reflect.set(holder, name, wrapper);
  return () => {
    // If the page has wrapped our wrapper since, that has to stay in place, and only stops observing.
    isActive = false;
    if (describe(holder)?.value === wrapper) Reflect.set(holder, name, original);
  };
}

/** Listens on the window, in the capture phase. */
export function listen<K extends keyof WindowEventMap>(
  type: K,
  listener: (event: WindowEventMap[K]) => void,
): StopReporting {
  const handle = (event: WindowEventMap[K]): void => quietly(() => listener(event));
  const add = (): void => window.addEventListener(type, handle, true);
  // `document.open` and `document.write` can replace the document's content, which removes the window's listeners.
  const observer = new MutationObserver(add);
  observer.observe(document, { childList: true });
  add();
  return () => {
    observer.disconnect();
    window.removeEventListener(type, handle, true);
  };
}

/** Joins several functions that stop something into one. */
export function stopAll(stops: StopReporting[]): StopReporting {
  return () => stops.forEach((stop) => stop());
}
