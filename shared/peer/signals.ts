import { IN_AGENT } from '../build.js';
import { onAbort } from '../abort.js';
import { TabwireError } from '../errors.js';
import { Type } from '../protocol.js';
import { MessageBuilder } from './message-builder.js';
import type { Peer } from './peer.js';

/**
 * Keeps abort signals alive across the wire. The copy lives as long as the original can still abort: that
 * nobody holds the copy does not mean that nobody listens to it.
 */
export class Signals {
  readonly #peer: Peer;
  readonly #ids = new WeakMap<AbortSignal, number>();
  readonly #sent = new Map<number, () => void>();
  /** By text, whose hash has a seed: a tab could pick numbers that collide. */
  readonly #received = new Map<string, AbortController>();
  #lastId = 0;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** The id under which a signal that has not aborted yet travels. */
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
      if (!IN_AGENT && this.#received.size >= this.#peer.port.limits.handles) {
        throw new TabwireError('OVERLOADED', 'This session holds too many signals. Raise limits.handles.');
      }
      this.#received.set(`s${id}`, (controller = new AbortController()));
    }
    return controller.signal;
  }

  /** The far end's signal has aborted for a reason, or never will. */
  finish(id: number, ...reason: [unknown] | []): void {
    const controller = this.#received.get(`s${id}`);
    this.#received.delete(`s${id}`);
    if (controller && reason.length)
      this.#peer.endpoint.enter(controller.abort.bind(controller, reason[0]), []);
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

    const draft = new MessageBuilder(this.#peer);
    draft.writeLeniently(reason[0], 'reason');
    draft.send(`${Type.Abort},${id}`);
  }
}
