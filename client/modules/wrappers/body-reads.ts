// A `fetch` resolves when its headers arrive. If the body then breaks off, only the page's own read of it tells: reading
// a copy would download and hold what the page may not want.

import type { StopReporting } from '../../../shared/page-module.js';
import { readProperty } from '../inspect.js';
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
    // `formData` is left out, since it fails in the same way for a body that is whole but malformed.
    const readers: Methods = [
      [response, ['arrayBuffer', 'blob', 'bytes', 'json', 'text']],
      [stream, ['pipeTo']],
      [page.ReadableStreamDefaultReader?.prototype, ['read']],
      [page.ReadableStreamBYOBReader?.prototype, ['read']],
      [iterator, ['next']],
    ];
    const usable = new WeakSet<Call>();
    this.stop = stopAll([
      ...wrapEach(makers, { after: (call) => this.#followResult(call) }),
      ...wrapEach(readers, {
        before: (call) => {
          if (this.#isUsable(call.self)) usable.add(call);
        },
        after: (call) => {
          const listener = usable.has(call) && this.#listeners.get(call.self as object);
          return listener ? watchPromise(call.result, listener) : undefined;
        },
      }),
    ]);
  }

  /** Tells `listener` of each error in reading this response or stream. */
  follow(source: unknown, listener: ErrorListener): void {
    for (const each of [source, readProperty(source, 'body')])
      if (Object(each) === each) this.#listeners.set(each as object, listener);
  }

  #followResult({ self, result }: Call): void {
    const listener = this.#listeners.get(self as object);
    // A response that is cloned gets a new stream itself.
    if (listener) for (const each of [self, result].flat()) this.follow(each, listener);
  }

  /** A second read of the same body fails too, but through no fault of the request. */
  #isUsable(source: unknown): boolean {
    if (!this.#listeners.has(source as object)) return false;
    const stream = readProperty(source, 'body') ?? source;
    return readProperty(source, 'bodyUsed') !== true && readProperty(stream, 'locked') !== true;
  }
}

function wrapEach(methods: Methods, hooks: Parameters<typeof wrap>[2]): StopReporting[] {
  return methods.flatMap(([object, names]) => (object ? names.map((name) => wrap(object, name, hooks)) : []));
}
