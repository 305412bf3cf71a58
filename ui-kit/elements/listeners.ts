import type { ModuleContext } from '../../shared/page-module.js';
import { untilSessionEnd, type Remover } from '../util/lifetime.js';

const finalizers = new FinalizationRegistry<Remover>((remove) => remove());

/**
 * Adds a listener until the session ends. Only the target holds it strongly, so when the page drops an element, its
 * handlers are garbage-collected and the server's callbacks behind them are released.
 */
export function listen(
  context: ModuleContext,
  target: EventTarget,
  type: string,
  listener: (event: Event) => void,
  options: AddEventListenerOptions = {},
): Remover {
  target.addEventListener(type, listener, options);
  const remove = untilSessionEnd(
    context,
    weakRemover(new WeakRef(target), type, new WeakRef(listener), options),
  );
  finalizers.register(listener, remove);
  return remove;
}

/** This is a separate function so that the closure holds no strong reference to the target or the listener. */
function weakRemover(
  target: WeakRef<EventTarget>,
  type: string,
  listener: WeakRef<EventListener>,
  options: EventListenerOptions,
): () => void {
  return () => target.deref()?.removeEventListener(type, listener.deref() ?? null, options);
}
