// A `fetch` resolves when its headers arrive. If the body then breaks off, only the page's own read of it tells: reading
// a copy would download and hold what the page may not want.

import type { StopReporting } from '../../../shared/page-module.js';
import { stopAll, wrap, type Call } from './hooks.js';
import { watchPromise } from './promises.js';

type ErrorListener = (error: unknown) => void;
type Methods = [prototype: object | undefined, names: (string | symbol)[]][];

/** Hears of errors in the page's reads of response bodies, from its construction until `stop`. */
export class BodyReads {
  readonly stop: StopReporting;

  /** For each response that is followed, and for the streams, readers and iterators that were made from it. */
  readonly #listeners = new WeakMap<object, ErrorListener>();

  constructor() {
    // Firefox 78 and Safari 14 lack some of these.
    const page = window as Partial<typeof window>;
    const response = page.Response?.prototype;
    const stream = page.ReadableStream?.prototype;
    const iterator = stream && 'values' in stream ? new ReadableStream().values() : undefined;

    const makers: Methods = [
      [response, ['clone']],
      [stream, ['getReader', 'pipeThrough', 'tee', 'values', Symbol.asyncIterator]],
    ];
    // `formData` is left out, since Chromium words its error alike for a body that is whole but malformed.
    const readers: Methods = [
      [response, ['arrayBuffer', 'blob', 'bytes', 'json', 'text']],
      [stream, ['pipeTo']],
      [page.ReadableStreamDefaultReader?.prototype, ['read']],
      [page.ReadableStreamBYOBReader?.prototype, ['read']],
      [iterator, ['next']],
    ];
    const followResult = { after: (call: Call) => this.#followResult(call) };
    this.stop = stopAll([
      // Only the page asks for the stream. In WebKit, that changes how the response is read, and its errors.
      wrap(response ?? {}, 'body', followResult, 'get'),
      ...wrapEach(makers, followResult),
      ...wrapEach(readers, {
        after: ({ self, result }) => {
          const listener = this.#listeners.get(self as object);
          return listener && watchPromise(result, listener);
        },
      }),
    ]);
  }

  /** Tells `listener` of each error in reading this response or stream. */
  follow(source: unknown, listener: ErrorListener): void {
    if (Object(source) === source) this.#listeners.set(source as object, listener);
  }

  #followResult({ self, result }: Call): void {
    const listener = this.#listeners.get(self as object);
    // `tee` gives two streams.
    if (listener) for (const each of [result].flat()) this.follow(each, listener);
  }
}

function wrapEach(methods: Methods, hooks: Parameters<typeof wrap>[2]): StopReporting[] {
  return methods.flatMap(([object, names]) => (object ? names.map((name) => wrap(object, name, hooks)) : []));
}
