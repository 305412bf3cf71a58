import { AsyncLocalStorage } from 'node:async_hooks';

/** A line that is being run at a prompt. It has a signal for as long as Ctrl+C can end it. */
export interface Interruptible {
  readonly signal: AbortSignal | undefined;
}

// This is separate from the session's scope, because Ctrl+C must also reach calls inside `withSession`.
const storage = new AsyncLocalStorage<Interruptible>();

/** Runs `work`, so that every call that it starts, directly or not, has the signal of `line`. */
export function interruptibly<T>(line: Interruptible, work: () => T): T {
  return storage.run(line, work);
}

/** The signal for a call that starts now: its own, joined with that of the line that made it. */
export function withInterrupt(own?: AbortSignal): AbortSignal | undefined {
  const signal = storage.getStore()?.signal;
  return own && signal && own !== signal ? eitherSignal(own, signal) : (own ?? signal);
}

const sources = new WeakMap<AbortSignal, AbortSignal[]>();

/** A signal that aborts when either does. It keeps both alive: in Node 20, a collected `AbortSignal.timeout` never fires. */
export function eitherSignal(a: AbortSignal, b: AbortSignal): AbortSignal {
  const signal = AbortSignal.any([a, b]);
  sources.set(signal, [a, b]);
  return signal;
}
