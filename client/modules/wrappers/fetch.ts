import type { StopReporting } from '../../../shared/page-module.js';
import { readProperty, readText } from '../inspect.js';
import { quietly, wrap, type Call } from './hooks.js';
import type { RequestListener } from './requests.js';

/** Kept from the start, because zone.js replaces it with one that returns promises of its own class. */
// eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `call`.
const nativeThen = Promise.prototype.then;
/** The address that this code has in a stack. */
const OWN_SCRIPT = /(\w+:\/\/.*?):\d+:\d+/.exec(new Error().stack ?? '')?.[1];

/** Tells `onRequest` of each `fetch`. It never touches a body. */
export function watchFetch(onRequest: RequestListener): StopReporting {
  return wrap(window, 'fetch', { after: (call) => follow(call, onRequest) });
}

/** Returns the promise that the page gets in place of the call's result, if any. */
function follow({ args: [input, init], result }: Call, onRequest: RequestListener): unknown {
  const then = (result instanceof Promise ? nativeThen : readProperty(result, 'then')) as typeof nativeThen;
  if (typeof then !== 'function') return undefined;
  const observer = onRequest('fetch', readText(init, 'method') ?? readText(input, 'method') ?? 'GET', input);
  if (!observer) return undefined;

  const option = (name: string): unknown => readProperty(init, name) ?? readProperty(input, name);
  observer.sent(option('headers'), readProperty(init, 'body'));
  const signal = option('signal');
  const isAborted = (): boolean => readProperty(signal, 'aborted') === true;
  // The promise is rejected already, and one that follows it would settle a microtask later.
  if (isAborted()) {
    observer.ended(undefined, 'aborted');
    return undefined;
  }

  const onResponse = (response: unknown): void => {
    const status = readProperty(response, 'status');
    // A page's own `fetch` may resolve to anything.
    quietly(() => observer.responded?.(response as Response));
    quietly(() => observer.ended(typeof status === 'number' ? status : undefined));
  };
  const onError = (error: unknown): void => {
    // Safari rejects with an `AbortError` of its own, whatever the signal's reason is.
    if (readText(readProperty(signal, 'reason') ?? error, 'name') === 'TimeoutError')
      observer.ended(undefined, 'timed out');
    else observer.ended(undefined, isAborted() ? 'aborted' : (readText(error, 'message') ?? 'failed'));
    removeOwnFrames(error);
  };
  void then.call(result, onResponse, (error) => quietly(() => onError(error)));

  // Our handler has marked the promise as handled. The page gets a new one, whose rejection can still be unhandled.
  const promise = then.call(result);
  // A wrapper of the page's own may have added something, such as an `abort` method.
  for (const key of Object.keys(result as object))
    if (!(key in promise)) Reflect.set(promise, key, readProperty(result, key));
  return promise;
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
