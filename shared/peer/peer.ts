import { Decoder, type DecodeContext, type DecodeGuard } from '../codec/decoder.js';
import type { Tagged } from '../codec/tags.js';
import { TabwireError, expectValid, sessionClosed, type CloseReason } from '../errors.js';
import { isCount, type Port, type ReceivedMessage } from '../link/frame.js';
import { Type, type CodeMessage, type Message, type Op, type WireLimits } from '../protocol.js';
import type { Endpoint } from './endpoint.js';
import { Exports, type ExportKind } from './exports.js';
import { Imports } from './imports.js';
import { Incoming } from './incoming.js';
import { MessageBuilder } from './message-builder.js';
import { Outbox } from './outbox.js';
import { Outgoing, PendingCall, suppressRejections } from './outgoing.js';
import { Signals } from './signals.js';
import { consume, type Producer } from './streams.js';

/** For each {@link Type} of message, how many integers follow the type. */
const INTEGER_FIELDS = [4, 1, 2, 1, 2, 1, 2, 1, 0];

/** One end of an RPC conversation. Pages and servers run this same class, each with its own {@link Endpoint}. */
export class Peer implements DecodeContext {
  readonly endpoint: Endpoint;
  readonly limits: WireLimits;
  readonly guard: DecodeGuard | undefined;
  readonly outbox: Outbox;
  readonly outgoing: Outgoing = new Outgoing(this);
  readonly incoming: Incoming = new Incoming(this);
  readonly exports = new Exports();
  readonly imports = new Imports(this.sendNumbers.bind(this, Type.Release));
  /** Set once the conversation is over. It makes the error that calls reject with. */
  closed: (() => TabwireError) | undefined;

  #signals: Signals | undefined;
  /** The id of the call whose answer was decoded last. */
  #lastAnswered = 0;
  /** Messages that wait for code to load. */
  #queued: ReceivedMessage[] | undefined;
  /** For each error that a server function threw, the server's id of the original. Only a page has these. */
  #remoteErrorIds: WeakMap<object, number> | undefined;

  constructor(endpoint: Endpoint, port: Port) {
    this.endpoint = endpoint;
    this.limits = port.limits;
    this.guard = endpoint.decodeGuard;
    this.outbox = new Outbox(port);
  }

  get signals(): Signals {
    return (this.#signals ??= new Signals(this));
  }

  /** How many calls, exports and signals are kept for the far end. */
  get entryCount(): number {
    return this.incoming.inFlight + this.exports.size + (this.#signals?.size ?? 0);
  }

  /** Calls one of the far end's exports, with no timeout. Never throws: any failure rejects the promise. */
  call(op: Op, target: number, args: unknown[]): Promise<unknown> {
    const message = new MessageBuilder(this, true);
    try {
      this.outgoing.assertCanCall();
      message.write(args, 'args');
      // A getter among the arguments may have ended the session.
      if (this.closed) throw this.closed();
    } catch (error) {
      message.discard();
      suppressRejections(args);
      return this.outgoing.rejection(error);
    }
    return this.outgoing.send(new PendingCall(this.outgoing), op, target, message);
  }

  /** Sends a message that consists only of numbers. */
  sendNumbers(...message: number[]): void {
    this.outbox.post({ text: `[${message.join()}]` });
  }

  /** Handles messages from the far end. Throws if they break the protocol; a bad value only fails its own call. */
  receive(messages: ReceivedMessage[]): void {
    if (this.#queued) {
      for (const message of messages) this.#queued.push(message);
      return;
    }

    const cancelled = cancelledIds(messages);
    for (let index = 0; index < messages.length && !this.closed; index++) {
      const loading = this.#handle(messages[index] as ReceivedMessage, cancelled);
      if (!loading) continue;

      const queued = (this.#queued = messages.slice(index + 1));
      loading
        .then(() => {
          this.#queued = undefined;
          this.receive(queued);
        })
        .catch((error: unknown) => this.endpoint.fail?.(error));
      return;
    }
  }

  /** Rejects every pending call, and releases everything that was kept for the far end. */
  close(reason: CloseReason, makeError = (): TabwireError => sessionClosed(reason)): void {
    if (this.closed) return;
    this.closed = makeError;
    this.outbox.close();
    this.outgoing.close(makeError);
    this.incoming.close();
    this.#signals?.close(makeError());
    for (const producer of this.exports.all('stream')) this.#stopStream(producer as Producer);
    this.exports.clear();
  }

  /** Looks up an export that the far end refers to. Throws if there is none of that kind. */
  exported(id: unknown, kind: ExportKind): unknown {
    const found = this.exports.find(id, kind);
    if (found) return found.value;
    throw this.endpoint.inPage
      ? new TabwireError('HANDLE_RELEASED', `This ${kind} was released. Get it from the page again.`)
      : new TabwireError('FORBIDDEN', `This ${kind} was not given to this tab, or the tab has released it.`);
  }

  /** The far end's id for an error that came from there, or zero. */
  remoteIdOfError(error: unknown): number {
    return this.#remoteErrorIds?.get(error as object) ?? 0;
  }

  /** Decodes a value. Any failure is thrown as a `TabwireError`. */
  decode(encoded: unknown, decoder: Decoder): unknown {
    try {
      return decoder.decode(encoded);
    } catch (error) {
      if (error instanceof TabwireError) throw error;
      const problem = (error as Error).message.slice(0, 200);
      throw new TabwireError('NOT_SERIALIZABLE', `A value from the far end cannot be read here: ${problem}`);
    }
  }

  dereference(tagged: Tagged, decoder: Decoder): unknown {
    const [tag, id, detail] = tagged;
    // A well-behaved tab stops exporting at the limit by itself.
    const isWithinLimit = this.endpoint.inPage || this.imports.size <= this.limits.handles;
    expectValid(isCount(id) && isWithinLimit, 'reference');
    if (tag === '$input') return this.incoming.decodeInput(id, detail, decoder);
    if (tag === '$stream') return consume(this, id);
    if (tag !== '$signal') return this.endpoint.dereference(tagged, decoder);
    if (id) return this.signals.receive(id);

    // A signal with no id had already aborted when it was sent.
    const controller = new AbortController();
    controller.abort(decoder.child(detail));
    return controller.signal;
  }

  replaceThen(then: object): unknown {
    return this.endpoint.replaceThen ? this.endpoint.replaceThen(then) : then;
  }

  mapStack(headline: string, stack: string): string {
    const subject = this.outgoing.pending.get(this.#lastAnswered)?.subject;
    return this.endpoint.mapStack?.(headline, stack, subject) ?? headline;
  }

  /** Returns a promise if the message is code that has to load first. */
  #handle(received: ReceivedMessage, cancelled: Set<unknown> | undefined): Promise<void> | undefined {
    const message = checkMessage(received.message);
    switch (message[0]) {
      case Type.Call:
        this.incoming.accept(message, received, cancelled?.has(message[1]) === true);
        break;
      case Type.Result:
        this.#receiveAnswer(message[1], true, message[2], 0, received);
        break;
      case Type.Fail:
        this.#receiveAnswer(message[1], false, message[3], message[2], received);
        break;
      case Type.Cancel:
        this.incoming.cancel(message[1]);
        break;
      case Type.Input:
        try {
          const decoder = new Decoder(this, received.bytes);
          const value = this.decode(message[3], decoder);
          this.incoming.supplyInput(message[1], message[2], value, received.frame, decoder.size);
        } catch (error) {
          this.incoming.rejectInput(message[1], error);
        }
        break;
      case Type.Seen:
        this.incoming.acknowledge(message[1]);
        break;
      case Type.Release: {
        const released = this.exports.release(message[1], Math.max(1, message[2]));
        if (released?.kind === 'stream') this.#stopStream(released.value as Producer);
        if (released) this.endpoint.memory?.exportReleased(message[1]);
        break;
      }
      case Type.Abort:
        if (message.length > 2) this.signals.finish(message[1], this.#decodeReason(message[2], received));
        else this.signals.finish(message[1]);
        break;
      case Type.Code:
        expectValid(this.endpoint.inPage, 'message');
        return this.endpoint.receiveCode?.(this.#decodeCode(message[1], received));
    }
    return undefined;
  }

  #decodeValue(encoded: unknown, { bytes }: ReceivedMessage): unknown {
    return typeof encoded === 'object' ? this.decode(encoded, new Decoder(this, bytes)) : encoded;
  }

  /** A browser value is the only part of a code message that a user has made, and that a page may be unable to decode. */
  #decodeCode(encoded: unknown, received: ReceivedMessage): CodeMessage {
    try {
      return this.#decodeValue(encoded, received) as CodeMessage;
    } catch (error) {
      const message = encoded as CodeMessage;
      if (message.kind !== 'value') throw error;
      return { kind: 'unreadable', id: message.id, error };
    }
  }

  /** If the reason for an abort cannot be decoded, the decoding error becomes the reason. */
  #decodeReason(encoded: unknown, received: ReceivedMessage): unknown {
    try {
      return this.#decodeValue(encoded, received);
    } catch (error) {
      return error;
    }
  }

  /** An answer is decoded even if its call was cancelled, so that the handles in it get released. */
  #receiveAnswer(id: number, ok: boolean, encoded: unknown, origin: number, received: ReceivedMessage): void {
    let value: unknown;
    this.#lastAnswered = id;
    try {
      value = origin < 0 ? this.exported(-origin, 'error') : this.#decodeValue(encoded, received);
    } catch (error) {
      this.outgoing.settle(id, false, error);
      return;
    }

    if (origin > 0 && this.endpoint.inPage) this.#rememberRemoteError(value, origin);
    this.outgoing.settle(id, ok, value, origin < 0);
  }

  #rememberRemoteError(error: unknown, id: number): void {
    if (typeof error === 'object' && error !== null) {
      (this.#remoteErrorIds ??= new WeakMap()).set(error, id);
      this.imports.track(error, { id, count: 1 });
    } else {
      this.sendNumbers(Type.Release, id, 1);
    }
  }

  #stopStream(producer: Producer): void {
    const stopped = this.endpoint.runTask(() => producer.stop(), []) as Promise<void>;
    stopped.catch((error: unknown) => this.endpoint.conceal(error));
  }
}

/** Checks the shape of a message. The decoder checks its value, if it has one. */
function checkMessage(message: unknown): Message {
  expectValid(Array.isArray(message), 'message');
  const type: unknown = message[0];
  const count = isCount(type) ? INTEGER_FIELDS[type] : undefined;
  expectValid(count !== undefined, 'message');
  for (let index = 1; index <= count; index++) expectValid(Number.isSafeInteger(message[index]), 'message');
  return message as Message;
}

/** The ids of the calls that this batch cancels. Such a call must not start, even if it comes earlier in the batch. */
function cancelledIds(messages: ReceivedMessage[]): Set<unknown> | undefined {
  let ids: Set<unknown> | undefined;
  for (const { message } of messages) {
    if (Array.isArray(message) && message[0] === Type.Cancel) (ids ??= new Set()).add(message[1]);
  }
  return ids;
}
