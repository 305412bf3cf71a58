import { kindOf } from '../codec/tags.js';
import { Op } from '../protocol.js';
import type { Peer } from './peer.js';

type Source = AsyncIterable<unknown> | Generator;

/** Whether a value travels as a stream. */
export function isStream(value: object): value is Source {
  // Looking for an iterator on a cross-origin window throws. Such a window has a tag but no prototype.
  if (!Object.getPrototypeOf(value) && Symbol.toStringTag in value) return false;
  return kindOf(value) === 'Generator' || Symbol.asyncIterator in value;
}

/** The producing end of a stream. It makes an item only when asked for one, which is the back-pressure. */
export class Producer {
  readonly #source: Source;
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined;
  #finished = false;

  constructor(source: Source) {
    this.#source = source;
  }

  async next(): Promise<[done: boolean, value: unknown]> {
    const source = this.#source;
    this.#iterator ??= Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source;
    const step = await this.#iterator.next();
    this.#finished ||= step.done === true;
    return [step.done === true, step.value];
  }

  /** Runs the producer's `finally`, if it has started and not finished. */
  async stop(): Promise<void> {
    if (this.#finished) return;
    this.#finished = true;
    await this.#iterator?.return?.();
  }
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
