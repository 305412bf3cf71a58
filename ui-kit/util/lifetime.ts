// How long the things that the kit puts into a page stay there.

import { TabwireError } from '../../shared/errors.js';
import type { ModuleContext } from '../../shared/page-module.js';

/** Takes away what a helper has installed. Calling it again does nothing. */
export type Remover = () => void;

/** Runs `cleanup` once: when the returned remover is called, or when the session ends. */
export function untilEnd(host: ModuleContext, cleanup: () => void): Remover {
  let pending: (() => void) | undefined = cleanup;
  const remove = (): void => {
    const run = pending;
    pending = undefined;
    forget();
    run?.();
  };
  const forget = host.onEnd(remove);
  return remove;
}

/** What the work of {@link waiting} settles it with. The first word counts. */
export interface Wait<T> {
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
  /** Adds a step to run once the wait is over, however it ends. The last one added runs first. */
  readonly defer: (cleanup: () => void) => void;
}

/** A wait that also ends with the call that started it, and with the session. */
export function waiting<T>(host: ModuleContext, start: (wait: Wait<T>) => void): Promise<T> {
  const promise = new Promise<T>((resolve, reject) => {
    const cleanups: (() => void)[] = [];
    const finish = (): void => {
      while (cleanups.length) cleanups.pop()?.();
    };
    const wait: Wait<T> = {
      resolve: (value) => {
        resolve(value);
        finish();
      },
      reject: (error) => {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It is whatever was thrown.
        reject(error);
        finish();
      },
      defer: (cleanup) => void cleanups.push(cleanup),
    };
    const giveUp = (error: TabwireError): void => {
      // Browser code need not have waited for this, and then it is nobody's failure.
      promise.catch(() => undefined);
      wait.reject(error);
    };

    const signal = host.callSignal();
    const abort = (): void => giveUp(new TabwireError('ABORTED', 'The call that started this is over.'));
    signal?.addEventListener('abort', abort);
    wait.defer(() => signal?.removeEventListener('abort', abort));
    wait.defer(host.onEnd(() => giveUp(new TabwireError('SESSION_CLOSED', 'The session has ended.'))));
    try {
      start(wait);
    } catch (error) {
      wait.reject(error);
    }
  });
  return promise;
}

/** Runs `work` after `ms`, which may be more than a timer can count, and returns a function that cancels it. */
export function after(ms: number, work: () => void): () => void {
  const longest = 2 ** 31 - 1;
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    timer = left > longest ? setTimeout(wait, longest, left - longest) : setTimeout(work, left);
  };
  wait(ms);
  return () => clearTimeout(timer);
}

/** The one value under `key` that all kits of the page have. */
export function pageWide<T>(host: ModuleContext, key: string, create: () => T): T {
  if (!host.shared.has(key)) host.shared.set(key, create());
  return host.shared.get(key) as T;
}

/** Calls a user's handler that nobody waits for. Its failure is reported as the page's own errors are. */
export function notifyHandler(call: () => unknown): void {
  (async () => await call())().catch(report);
}

/** Reports a failure, unless it is only the end of the session. */
export function report(error: unknown): void {
  if ((error as Partial<TabwireError> | undefined)?.code !== 'SESSION_CLOSED') reportError(error);
}
