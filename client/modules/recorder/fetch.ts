import type { StopReporting } from '../../../shared/page-module.js';
import { readProperty, readText } from '../inspect.js';
import { quietly, wrap } from './hooks.js';
import { addressOf, type RequestLog } from './request-log.js';

/** Kept from the start, because zone.js replaces it with one that returns promises of its own class. */
// eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `call`.
const nativeThen = Promise.prototype.then;
/** The address that this code has in a stack. */
const OWN_SCRIPT = /(\w+:\/\/.*?):\d+:\d+/.exec(new Error().stack ?? '')?.[1];

/** Reports each `fetch` when its headers arrive. It never touches a body. */
export function watchFetch(requests: RequestLog): StopReporting {
  return wrap(window, 'fetch', ([input, init], result) => {
    const url = addressOf(input);
    const then = (result instanceof Promise ? nativeThen : readProperty(result, 'then')) as typeof nativeThen;
    if (url === undefined || typeof then !== 'function') return undefined;

    const finish = requests.start(
      'fetch',
      readText(init, 'method') ?? readText(input, 'method') ?? 'GET',
      url,
    );
    const signal = readProperty(init, 'signal') ?? readProperty(input, 'signal');
    const isAborted = (): boolean => readProperty(signal, 'aborted') === true;
    // The promise is rejected already, and one that follows it would settle a microtask later.
    if (isAborted()) {
      finish(undefined, 'aborted');
      return undefined;
    }

    const onResponse = (response: unknown): void => {
      const status = readProperty(response, 'status');
      finish(typeof status === 'number' ? status : undefined);
    };
    const onError = (error: unknown): void => {
      // Safari rejects with an `AbortError` of its own, whatever the signal's reason is.
      if (readText(readProperty(signal, 'reason') ?? error, 'name') === 'TimeoutError')
        finish(undefined, 'timed out');
      else finish(undefined, isAborted() ? 'aborted' : (readText(error, 'message') ?? 'failed'));
      removeOwnFrames(error);
    };
    void then.call(
      result,
      (response) => quietly(() => onResponse(response)),
      (error) => quietly(() => onError(error)),
    );

    // Our handler has marked the promise as handled. The page gets a new one, whose rejection can still be unhandled.
    const promise = then.call(result);
    // A wrapper of the page's own may have added something, such as an `abort` method.
    for (const key of Object.keys(result as object))
      if (!(key in promise)) Reflect.set(promise, key, readProperty(result, key));
    return promise;
  });
}

/**
 * Chromium gives the error the stack of the `fetch` call, with our wrapper on top. If that frame is from another origin,
 * it hides an unhandled rejection from the page's own listeners.
 */
function removeOwnFrames(error: unknown): void {
  const lines = readText(error, 'stack')?.split('\n') ?? [];
  const isOwn = (line: string): boolean => OWN_SCRIPT !== undefined && line.includes(`${OWN_SCRIPT}:`);
  if (lines.some(isOwn))
    Reflect.set(error as object, 'stack', lines.filter((line) => !isOwn(line)).join('\n'));
}
