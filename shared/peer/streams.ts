import { kindOf } from '../codec/tags.js';
import { Op } from '../protocol.js';
import type { Peer } from './peer.js';

/** A `ReadableStream`, which in Safari and older browsers is not async iterable. */
interface Readable {
  getReader(): { read(): Promise<IteratorResult<unknown>>; cancel(): Promise<void> };
}

type Source = AsyncIterable<unknown> | Generator | Readable;

/** Whether a value travels as a stream. */
export function isStream(value: object): value is Source {
  // Looking for an iterator on a cross-origin window throws. Such a window has a tag but no prototype.
  if (!Object.getPrototypeOf(value) && Symbol.toStringTag in value) return false;
  return /^(Generator|ReadableStream)$/.test(kindOf(value)) || Symbol.asyncIterator in value;
}

/** How many producers each source has. A broadcast gives the same source to several sessions. */
const producerCounts = new WeakMap<Source, number>();

/** The producing end of a stream. It makes an item only when asked for one, which is the back-pressure. */
export class Producer {
  readonly #source: Source;
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined;
  #finished = false;
  #stopped = false;

  readonly #closesUnread: boolean;

  /** A server closes a source that it has sent and nobody has read. A page does not, as its own code may still use it. */
  constructor(source: Source, closesUnread: boolean) {
    this.#source = source;
    this.#closesUnread = closesUnread;
    producerCounts.set(source, (producerCounts.get(source) ?? 0) + 1);
  }

  async next(): Promise<[done: boolean, value: unknown]> {
    this.#iterator ??= iteratorOf(this.#source);
    const step = await this.#iterator.next();
    this.#finished ||= step.done === true;
    return [step.done === true, step.value];
  }

  /** Gives the source back to its owner untouched. Returns whether no other producer has it. */
  abandon(): boolean {
    const count = (producerCounts.get(this.#source) ?? 1) - 1;
    producerCounts.set(this.#source, count);
    return count === 0;
  }

  /** Closes the source, which runs a generator's `finally`. */
  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    const isLast = this.abandon();
    if (this.#iterator) {
      if (!this.#finished) await this.#iterator.return?.();
    } else if (isLast && this.#closesUnread) {
      // The iterator of a Node stream closes that stream only if reading has begun.
      const source = this.#source as Source & { destroy?(): void; pipe?: unknown };
      if (source.destroy && source.pipe) source.destroy();
      else await iteratorOf(source).return?.();
    }
  }
}

function iteratorOf(source: Source): AsyncIterator<unknown> | Iterator<unknown> {
  if (Symbol.asyncIterator in source) return source[Symbol.asyncIterator]();
  if (!('getReader' in source)) return source;

  const reader = source.getReader();
  return {
    next: () => reader.read(),
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

/** The consuming end of the far end's stream `id`. */
export function consume(peer: Peer, id: number): AsyncIterableIterator<unknown> {
  const ref = { id, count: 1 };
  const end = { done: true, value: undefined } as const;

  const stream: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => stream,

    async next() {
      if (!ref.count) return end;
      let done = true;
      try {
        const step = (await peer.call(Op.Next, id, [])) as unknown[];
        done = step[0] !== false;
        return { done, value: step[1] };
      } finally {
        if (done) peer.imports.release(ref);
      }
    },

    async return() {
      if (!ref.count || peer.closed) return end;
      const stopped = peer.call(Op.Return, id, []);
      peer.imports.release(ref);
      await stopped;
      return end;
    },
  };
  peer.imports.track(stream, ref);
  return stream;
}
