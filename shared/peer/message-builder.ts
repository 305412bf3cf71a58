import { IN_AGENT } from '../build.js';
import type { Encoder, EncodeContext } from '../codec/encoder.js';
import { defineValue, kindOf, type Tagged } from '../codec/tags.js';
import { serialize, type Serialized } from '../codec/serialize.js';
import type { WireLimits } from '../protocol.js';
import type { ExportKind } from './exports.js';
import type { Delivery } from './outbox.js';
import type { Peer } from './peer.js';
import { Producer, isStream } from './streams.js';

/** Messages that have to go ahead of another, such as the code that it names. */
export interface Prelude {
  /** Sends them, and then calls `sendMessage`. */
  send(sendMessage: () => void): void;
  discard(): void;
}

/**
 * One message being written. Encoding it exports values and may call for a prelude. Either all of that
 * is sent, or the draft is discarded and nothing has happened.
 */
export class MessageBuilder implements EncodeContext {
  readonly limits: WireLimits;
  readonly stacks: boolean;
  body: Serialized | undefined;
  /** The promises among a call's arguments. Other messages have none. */
  inputs: Promise<unknown>[] | undefined;
  prelude: Prelude | undefined;

  readonly #peer: Peer;
  readonly #isCall: boolean;
  #exported: number[] | undefined;

  constructor(peer: Peer, isCall = false) {
    this.#peer = peer;
    this.#isCall = isCall;
    this.limits = peer.port.limits;
    this.stacks = peer.endpoint.inPage;
  }

  /** Encodes the message's value. If that throws, discard the draft. */
  write(value: unknown, root: string): void {
    this.body = serialize(value, this, root);
  }

  /** Encodes something thrown. It has to get through, so what cannot be sent is left off. */
  writeLeniently(thrown: unknown, root: string): void {
    for (const attempt of [
      () => thrown,
      () => sendablePart(thrown, this.#peer),
      () => 'An unsendable value',
    ]) {
      try {
        this.write(attempt(), root);
        return;
      } catch {
        this.discard();
      }
    }
    this.body = { text: 'null', bytes: [], size: 4 };
  }

  export(kind: ExportKind, value: unknown): number {
    const id = this.#peer.exports.add(kind, value, this.limits.handles);
    (this.#exported ??= []).push(id);
    return id;
  }

  /** Sends the message. `head` is its first items, which the value follows. */
  send(head: string, delivery?: Delivery): void {
    const prelude = IN_AGENT ? undefined : this.prelude;
    if (prelude) {
      this.prelude = undefined;
      prelude.send(this.send.bind(this, head, delivery));
    } else {
      this.#peer.outbox.send(head, this, delivery);
    }
  }

  discard(): void {
    for (const id of this.#exported ?? []) this.#peer.exports.release(id, 1);
    if (!IN_AGENT) this.prelude?.discard();
    this.#exported = this.prelude = this.inputs = undefined;
  }

  reference(value: object, encoder: Encoder): Tagged | undefined {
    const peer = this.#peer;
    const kind = kindOf(value);
    if (kind === 'Promise' && this.#isCall) {
      const promise = value as Promise<unknown>;
      const slot = (this.inputs ??= []).push(promise) - 1;
      return ['$input', slot, peer.outgoing.idOf(promise)];
    }
    if (kind === 'AbortSignal') {
      const signal = value as AbortSignal;
      return signal.aborted
        ? ['$signal', 0, encoder.child('reason', signal.reason)]
        : ['$signal', peer.signals.send(signal)];
    }
    if (isStream(value)) return ['$stream', this.export('stream', new Producer(value))];
    return peer.endpoint.reference(value, encoder, this);
  }
}

/** A copy of an error with only those fields that can be sent, and no more text than fits. */
function sendablePart(thrown: unknown, peer: Peer): unknown {
  if (!(thrown instanceof Error)) return String(thrown).slice(0, 500);

  const part = Object.setPrototypeOf(
    new Error(thrown.message.slice(0, 500)),
    Object.getPrototypeOf(thrown) as object,
  ) as Error;
  defineValue(part, 'name', thrown.name, false);
  defineValue(part, 'stack', thrown.stack?.slice(0, peer.port.limits.messageBytes / 8), false);
  for (const key of Object.getOwnPropertyNames(thrown)) {
    if (Object.hasOwn(part, key)) continue;
    const value = thrown[key as keyof Error];
    const trial = new MessageBuilder(peer);
    try {
      trial.write(value, key);
      defineValue(part, key, value);
    } catch {
      // This is a field that cannot go.
    }
    trial.discard();
  }
  return part;
}
