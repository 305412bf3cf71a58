// Ties what the kit adds to a page to the lifetime of a call or a session.

import { TabwireError } from '../../shared/errors.js';
import type { ModuleContext } from '../../shared/page-module.js';

/** Undoes what a helper has added to the page. Calling it again does nothing. */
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

/** Controls the promise that {@link startTask} returns. Only the first `resolve` or `reject` has an effect. */
export interface Task<T> {
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
  /** Registers a cleanup, which runs when the task resolves or rejects. Cleanups run in reverse order. */
  readonly defer: (cleanup: () => void) => void;
}

/** Like `new Promise`, but it also rejects when the call that started it is aborted or the session ends. */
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
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It passes on any thrown value.
        reject(error);
        finish();
      },
      defer: (cleanup) => void cleanups.push(cleanup),
    };
    const cancel = (error: TabwireError): void => {
      // Browser code may not have awaited the promise. A cancellation must not count as an unhandled rejection.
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

/** Like `setTimeout`, but accepts any delay, including `Infinity`. Returns a function that cancels the timer. */
export function startTimer(ms: number, callback: () => void): () => void {
  const max = 2 ** 31 - 1;
  let timer: ReturnType<typeof setTimeout>;
  const schedule = (left: number): void => {
    timer = left > max ? setTimeout(schedule, max, left - max) : setTimeout(callback, left);
  };
  schedule(ms);
  return () => clearTimeout(timer);
}

/** Returns the value under `key`, which is created on first use and shared by all kits in the page. */
export function pageSingleton<T>(context: ModuleContext, key: string, create: () => T): T {
  if (!context.shared.has(key)) context.shared.set(key, create());
  return context.shared.get(key) as T;
}

/** Calls a user's handler without awaiting it. If it fails, that is reported as an uncaught error of the page. */
export function callHandler(call: () => unknown): void {
  (async () => await call())().catch(reportFailure);
}

/** Reports an error as uncaught, unless it only says that the session has ended. */
export function reportFailure(error: unknown): void {
  if ((error as Partial<TabwireError> | undefined)?.code !== 'SESSION_CLOSED') reportError(error);
}
