import type { EncodeContext, Encoder } from '../codec/encoder.js';
import { serialize, type Serialized } from '../codec/serialize.js';
import { defineValue, kindOf, type Tagged } from '../codec/tags.js';
import { Type, type CodeMessage, type WireLimits } from '../protocol.js';
import type { ExportKind } from './exports.js';
import type { Delivery } from './outbox.js';
import type { Peer } from './peer.js';
import { Producer, isStream } from './streams.js';

/**
 * Builds one outgoing message. Encoding its value may export objects, and may need code to be sent ahead of it.
 * Either all of that is sent, or the builder is discarded and nothing has happened.
 */
export class MessageBuilder implements EncodeContext {
  readonly stackOf: EncodeContext['stackOf'];
  limits: WireLimits;
  body: Serialized | undefined;
  /** The promises among a call's arguments. Other messages have none. */
  inputs: Promise<unknown>[] | undefined;

  readonly #peer: Peer;
  readonly #isCall: boolean;
  #exported: number[] | undefined;
  /** For a code message, this is the message that needs the code. */
  #main: MessageBuilder = this;
  #code: MessageBuilder[] | undefined;
  #commits: Map<object, () => void> | undefined;

  constructor(peer: Peer, isCall = false) {
    this.#peer = peer;
    this.#isCall = isCall;
    this.limits = peer.limits;
    this.stackOf = peer.endpoint.stackOf;
  }

  /** Encodes the message's value, which error messages will call `label`. If this throws, call `discard`. */
  write(value: unknown, label: string): void {
    this.body = serialize(value, this, label);
  }

  /** Encodes a thrown value. This must not fail, so it leaves out whatever cannot be sent. */
  writeThrown(thrown: unknown, label: string): void {
    const attempts = [() => thrown, () => sendablePart(thrown, this.#peer), () => 'An unsendable value'];
    for (const attempt of attempts) {
      try {
        this.write(attempt(), label);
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

  /** Adds a code message to be sent ahead of this one. Any code that it needs in turn goes ahead of both. */
  addCode(code: CodeMessage, label: string, limits = this.#peer.limits): void {
    const builder = new MessageBuilder(this.#peer);
    builder.#main = this.#main;
    builder.limits = limits;
    try {
      builder.write(code, label);
    } finally {
      (this.#main.#code ??= []).push(builder);
    }
  }

  /** Has `commit` run once the message is sent. Returns false, and does nothing, if `key` has a commit already. */
  addCommit(key: object, commit: () => void): boolean {
    const commits = (this.#main.#commits ??= new Map());
    if (commits.has(key)) return false;
    commits.set(key, commit);
    return true;
  }

  /** Sends the code, then the message. `head` is the items in front of its value; without it, only the code is sent. */
  send(head?: string, delivery?: Delivery): void {
    const code = this.#code;
    const commits = this.#commits;
    this.#code = this.#commits = undefined;

    if (code) for (const builder of code) builder.send(String(Type.Code));
    if (head) this.#peer.outbox.send(head, this, delivery);
    // Commits come last, because making room for new functions may evict one that this message still needs.
    if (commits) for (const commit of commits.values()) commit();
  }

  discard(): void {
    for (const id of this.#exported ?? []) {
      const released = this.#peer.exports.release(id, 1);
      if (released?.kind === 'stream') (released.value as Producer).abandon();
    }
    for (const builder of this.#code ?? []) builder.discard();
    this.#exported = this.#code = this.#commits = this.inputs = undefined;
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
    if (isStream(value))
      return ['$stream', this.export('stream', new Producer(value, !peer.endpoint.inPage))];
    return peer.endpoint.reference(value, encoder, this);
  }
}

/** A copy of an error with only the fields that can be sent, and with its texts cut to fit in a message. */
function sendablePart(thrown: unknown, peer: Peer): unknown {
  if (!(thrown instanceof Error)) return String(thrown).slice(0, 500);

  const part = new Error(thrown.message.slice(0, 500));
  Object.setPrototypeOf(part, Object.getPrototypeOf(thrown) as object);
  defineValue(part, 'name', thrown.name, false);
  defineValue(part, 'stack', thrown.stack?.slice(0, peer.limits.messageBytes / 8), false);
  for (const key of Object.getOwnPropertyNames(thrown)) {
    if (Object.hasOwn(part, key)) continue;
    const value = thrown[key as keyof Error];
    const trial = new MessageBuilder(peer);
    try {
      trial.write(value, key);
      defineValue(part, key, value);
    } catch {
      // This field cannot be sent, so it is left out.
    }
    trial.discard();
  }
  return part;
}
