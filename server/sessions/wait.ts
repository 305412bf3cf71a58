import { onAbort } from '../../shared/abort.js';
import { MAX_DELAY } from '../../shared/protocol.js';
import { aborted } from '../rpc/deadlines.js';

/**
 * Resolves to the first truthy result of `check`, or to `undefined` after `timeout`. It rejects if `check` throws or
 * the signal aborts.
 *
 * `check` runs at once, and then synchronously at each change that `listen` reports. It never runs after the wait has
 * ended, so it may start a call that must happen at most once. `listen` returns a function that stops its reports.
 */
export function waitFor<T, Change = never>(
  check: (change?: Change) => T | false | undefined,
  listen: (onChange: (change?: Change) => void) => () => void,
  timeout: number,
  signal?: AbortSignal,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw aborted(signal.reason);
    const first = check();
    if (first) {
      resolve(first);
      return;
    }

    const end = (settle: () => void): void => {
      stopListening();
      removeAbortListener?.();
      clearTimeout(timer);
      settle();
    };
    const stopListening = listen((change) => {
      try {
        const result = check(change);
        if (result) end(() => resolve(result));
      } catch (error) {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It passes on what `check` threw.
        end(() => reject(error));
      }
    });
    const removeAbortListener = signal && onAbort(signal, (reason) => end(() => reject(aborted(reason))));
    const timer = timeout > MAX_DELAY ? undefined : setTimeout(() => end(() => resolve(undefined)), timeout);
  });
}
