import { AsyncLocalStorage } from 'node:async_hooks';

/** What is being run at a prompt. It has a signal for as long as Ctrl+C can end it. */
export interface Interruptible {
  readonly signal: AbortSignal | undefined;
}

// Not part of the session's scope, since `withSession` replaces that and the line goes on.
const storage = new AsyncLocalStorage<Interruptible>();

/** Runs `work`, so that every call that it starts, by whatever way, has the signal of `line`. */
export function interruptibly<T>(line: Interruptible, work: () => T): T {
  return storage.run(line, work);
}

/** The signal for a call that starts now: its own, joined with that of the line that made it. */
export function withInterrupt(own?: AbortSignal): AbortSignal | undefined {
  const signal = storage.getStore()?.signal;
  return own && signal && own !== signal ? eitherSignal(own, signal) : (own ?? signal);
}

const sources = new WeakMap<AbortSignal, AbortSignal[]>();

/** Aborts when either does. Node 20 holds the two only weakly, and a collected `AbortSignal.timeout` never fires. */
export function eitherSignal(a: AbortSignal, b: AbortSignal): AbortSignal {
  const signal = AbortSignal.any([a, b]);
  sources.set(signal, [a, b]);
  return signal;
}
