import { onAbort } from '../abort.js';
import { TabwireError } from '../errors.js';
import { Type } from '../protocol.js';
import { MessageBuilder } from './message-builder.js';
import type { Peer } from './peer.js';

/**
 * Mirrors abort signals across the wire. A copy is kept for as long as its original can still abort, because
 * a signal that nobody holds may still have listeners.
 */
export class Signals {
  readonly #peer: Peer;
  readonly #ids = new WeakMap<AbortSignal, number>();
  readonly #sent = new Map<number, () => void>();
  /** The keys are strings because V8 seeds their hashes. With numbers, a tab could pick ids that collide. */
  readonly #received = new Map<string, AbortController>();
  #lastId = 0;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** How many copies of the far end's signals are kept. */
  get size(): number {
    return this.#received.size;
  }

  /** Starts mirroring a signal that has not aborted yet, and returns its id. */
  send(signal: AbortSignal): number {
    let id = this.#ids.get(signal);
    if (id) return id;

    this.#ids.set(signal, (id = ++this.#lastId));
    this.#sent.set(id, onAbort(signal, this.#announce.bind(this, id)));
    this.#peer.imports.whenCollected(signal, this.#announce.bind(this, id));
    return id;
  }

  /** The copy of the far end's signal. */
  receive(id: number): AbortSignal {
    let controller = this.#received.get(`s${id}`);
    if (!controller) {
      if (!this.#peer.endpoint.inPage && this.#received.size >= this.#peer.limits.handles) {
        throw new TabwireError('OVERLOADED', 'This session holds too many signals. Raise limits.handles.');
      }
      this.#received.set(`s${id}`, (controller = new AbortController()));
    }
    return controller.signal;
  }

  /** Aborts the copy of a signal with `reason`. With no reason, the original was collected and the copy is dropped. */
  finish(id: number, ...reason: [unknown] | []): void {
    const controller = this.#received.get(`s${id}`);
    this.#received.delete(`s${id}`);
    if (controller && reason.length)
      this.#peer.endpoint.runTask(controller.abort.bind(controller, reason[0]), []);
  }

  close(reason: unknown): void {
    for (const stopWatching of this.#sent.values()) stopWatching();
    this.#sent.clear();
    for (const key of this.#received.keys()) this.finish(Number(key.slice(1)), reason);
  }

  #announce(id: number, ...reason: unknown[]): void {
    if (!this.#sent.delete(id)) return;
    if (!reason.length) {
      this.#peer.sendNumbers(Type.Abort, id);
      return;
    }

    const message = new MessageBuilder(this.#peer);
    message.writeThrown(reason[0], 'reason');
    message.send(`${Type.Abort},${id}`);
  }
}
