// How long the things that the kit puts into a page stay there.

import { TabwireError } from '../../shared/errors.js';
import type { ModuleContext } from '../../shared/page-module.js';

/** Takes away what a helper has installed. Calling it again does nothing. */
export type Remover = () => void;

/** Runs `cleanup` once: when the returned remover is called, or when the session ends. */
export function untilSessionEnd(context: ModuleContext, cleanup: () => void): Remover {
  let pending: (() => void) | undefined = cleanup;
  const remove = (): void => {
    const run = pending;
    pending = undefined;
    unsubscribe();
    run?.();
  };
  const unsubscribe = context.onEnd(remove);
  return remove;
}

/** What the work of {@link waiting} settles it with. The first word counts. */
export interface Task<T> {
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
  /** Adds a step to run once the wait is over, however it ends. The last one added runs first. */
  readonly defer: (cleanup: () => void) => void;
}

/** A wait that also ends with the call that started it, and with the session. */
export function startTask<T>(context: ModuleContext, start: (task: Task<T>) => void): Promise<T> {
  const promise = new Promise<T>((resolve, reject) => {
    const cleanups: (() => void)[] = [];
    const finish = (): void => {
      while (cleanups.length) cleanups.pop()?.();
    };
    const task: Task<T> = {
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
    const cancel = (error: TabwireError): void => {
      // Browser code need not have waited for this, and then it is nobody's failure.
      promise.catch(() => undefined);
      task.reject(error);
    };

    const signal = context.callSignal();
    const abort = (): void => cancel(new TabwireError('ABORTED', 'The call that started this is over.'));
    signal?.addEventListener('abort', abort);
    task.defer(() => signal?.removeEventListener('abort', abort));
    task.defer(context.onEnd(() => cancel(new TabwireError('SESSION_CLOSED', 'The session has ended.'))));
    try {
      start(task);
    } catch (error) {
      task.reject(error);
    }
  });
  return promise;
}

/** Runs `work` after `ms`, which may be more than a timer can count, and returns a function that cancels it. */
export function startTimer(ms: number, callback: () => void): () => void {
  const max = 2 ** 31 - 1;
  let timer: ReturnType<typeof setTimeout>;
  const schedule = (left: number): void => {
    timer = left > max ? setTimeout(schedule, max, left - max) : setTimeout(callback, left);
  };
  schedule(ms);
  return () => clearTimeout(timer);
}

/** The one value under `key` that all kits of the page have. */
export function pageSingleton<T>(context: ModuleContext, key: string, create: () => T): T {
  if (!context.shared.has(key)) context.shared.set(key, create());
  return context.shared.get(key) as T;
}

/** Calls a user's handler that nobody waits for. Its failure is reported as the page's own errors are. */
export function callHandler(call: () => unknown): void {
  (async () => await call())().catch(reportFailure);
}

/** Reports a failure, unless it is only the end of the session. */
export function reportFailure(error: unknown): void {
  if ((error as Partial<TabwireError> | undefined)?.code !== 'SESSION_CLOSED') reportError(error);
}
