import type { ModuleContext } from '../../shared/page-module.js';
import { untilSessionEnd, type Remover } from '../util/lifetime.js';

const finalizers = new FinalizationRegistry<Remover>((remove) => remove());

/**
 * Adds a listener until the session ends. Only its target keeps it alive, so an element that the page drops takes
 * its handlers with it, and the server's callbacks behind them.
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

/** In a function of its own, so that its closure has neither the target nor the listener. */
function weakRemover(
  target: WeakRef<EventTarget>,
  type: string,
  listener: WeakRef<EventListener>,
  options: EventListenerOptions,
): () => void {
  return () => target.deref()?.removeEventListener(type, listener.deref() ?? null, options);
}
