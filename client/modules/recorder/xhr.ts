import type { StopReporting } from '../../../shared/page-module.js';
import { quietly, stopAll, wrap } from './hooks.js';
import { addressOf, type RequestLog } from './request-log.js';

const DONE = 4;
const FAILURES: Record<string, string> = { error: 'network error', abort: 'aborted', timeout: 'timed out' };

interface Attempt {
  /** Starts the clock. It is called once more when the request is sent. */
  begin(): void;
  isSent: boolean;
  end(status?: number, failure?: string): void;
}

/**
 * Reports each XMLHttpRequest. It wraps only `open`, and learns the rest from events. A synchronous `send` throws if
 * the network fails, and a page's `onerror` gets no details of an error thrown through a script of another origin.
 */
export function watchXhr(requests: RequestLog): StopReporting {
  const attempts = new WeakMap<object, Attempt>();
  let isActive = true;

  const end = (xhr: object, status?: number, failure?: string): void => {
    if (isActive) attempts.get(xhr)?.end(status, failure);
    attempts.delete(xhr);
  };
  const onEvent = ({ type, target }: Event): void =>
    quietly(() => {
      const xhr = target as XMLHttpRequest;
      const attempt = attempts.get(xhr);
      if (type === 'loadstart') attempt?.begin();
      else if (xhr.readyState !== DONE) return;
      else if (type !== 'readystatechange') end(xhr, undefined, FAILURES[type]);
      else if (xhr.status) end(xhr, xhr.status);
    });

  const stop = wrap(window.XMLHttpRequest.prototype, 'open', (args, _, self) => {
    const xhr = self as XMLHttpRequest;
    const [method, input, isAsync] = args;
    const url = addressOf(input);
    // Opening it again abandons a request that is under way.
    if (attempts.get(xhr)?.isSent) end(xhr, undefined, 'aborted');
    attempts.delete(xhr);
    if (url === undefined || typeof method !== 'string') return;

    const attempt: Attempt = {
      isSent: false,
      end: requests.start('xhr', method, url),
      begin: () => Object.assign(attempt, { isSent: true, end: requests.start('xhr', method, url) }),
    };
    attempts.set(xhr, attempt);
    // Capturing puts this before the page's own handlers, which may open the same object again.
    for (const type of ['loadstart', 'readystatechange', 'load', ...Object.keys(FAILURES)])
      xhr.addEventListener(type, onEvent, true);

    // A synchronous request that fails fires no event.
    if (args.length < 3 || isAsync) return;
    void Promise.resolve().then(() => {
      if (attempts.get(xhr) === attempt && xhr.readyState === DONE) end(xhr, undefined, FAILURES.error);
    });
  });
  return stopAll([stop, () => (isActive = false)]);
}
