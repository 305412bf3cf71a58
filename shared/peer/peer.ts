import { IN_AGENT } from '../build.js';
import { Decoder, type DecodeContext, type DecodeGuard } from '../codec/decoder.js';
import type { Tagged } from '../codec/tags.js';
import { TabwireError, expectValid, sessionClosed, type CloseReason } from '../errors.js';
import { isCount, type ReceivedMessage, type Port } from '../link/frame.js';
import { Type, type Message, type Op, type WireLimits } from '../protocol.js';
import { Exports, type ExportKind } from './exports.js';
import { isPage, type CallSettings, type Endpoint } from './endpoint.js';
import { Imports } from './imports.js';
import { Incoming } from './incoming.js';
import { Outbox } from './outbox.js';
import { Outgoing, type CallTarget } from './outgoing.js';
import { Signals } from './signals.js';
import { consume, type Producer } from './streams.js';

/** For each type of message, how many numbers follow the type. */
const NUMBERS = [4, 1, 2, 1, 2, 1, 2, 1, 0];
const DEFAULTS: CallSettings = {};

/** One end of a conversation of calls. The same class serves a page and a server; its host knows which. */
export class Peer implements DecodeContext {
  readonly endpoint: Endpoint;
  readonly guard: DecodeGuard | undefined;
  readonly port: Port;
  readonly outbox: Outbox;
  readonly outgoing: Outgoing = new Outgoing(this);
  readonly incoming: Incoming = new Incoming(this);
  readonly exports = new Exports();
  readonly imports = new Imports(this.sendNumbers.bind(this, Type.Release));
  /** Once the conversation is over, this makes the error that calls reject with. */
  closed: (() => TabwireError) | undefined;

  #signals: Signals | undefined;
  /** The call whose answer was read last. */
  #answering = 0;
  /** Messages that wait behind a note. */
  #waiting: ReceivedMessage[] | undefined;
  /** For an error from a server function, the server's id of the original. */
  #origins: WeakMap<object, number> | undefined;

  constructor(host: Endpoint, port: Port) {
    this.endpoint = host;
    this.guard = host.guard;
    this.port = port;
    this.outbox = new Outbox(port);
  }

  get limits(): WireLimits {
    return this.port.limits;
  }

  get signals(): Signals {
    return (this.#signals ??= new Signals(this));
  }

  /** Calls the far end. The promise always settles. */
  call(op: Op, target: CallTarget, args: unknown[], settings: CallSettings = DEFAULTS): Promise<unknown> {
    return this.outgoing.call(op, target, args, settings);
  }

  /** Sends a message that is all numbers. */
  sendNumbers(...message: number[]): void {
    this.outbox.post({ text: `[${message.join()}]` });
  }

  /** Takes messages from the far end. It throws if they break the protocol; a bad value only fails its call. */
  receive(arrivals: ReceivedMessage[]): void {
    if (this.#waiting) {
      for (const arrival of arrivals) this.#waiting.push(arrival);
      return;
    }

    const withdrawn = withdrawnCalls(arrivals);
    for (let index = 0; index < arrivals.length && !this.closed; index++) {
      const loading = this.#handle(arrivals[index] as ReceivedMessage, withdrawn);
      if (!loading) continue;

      const waiting = (this.#waiting = arrivals.slice(index + 1));
      void loading.then(() => {
        this.#waiting = undefined;
        this.receive(waiting);
      });
      return;
    }
  }

  /** Settles every call and lets go of everything that was held for the far end. */
  close(reason: CloseReason, makeError = (): TabwireError => sessionClosed(reason)): void {
    if (this.closed) return;
    this.closed = makeError;
    this.outbox.close();
    this.outgoing.close(makeError);
    this.incoming.close();
    this.#signals?.close(makeError());
    for (const producer of this.exports.all('stream')) this.#stop(producer as Producer);
    this.exports.clear();
  }

  /** The export that the far end names. */
  exported(id: unknown, kind: ExportKind): unknown {
    const found = this.exports.find(id, kind);
    if (found) return found.value;
    throw isPage(this.endpoint)
      ? new TabwireError('HANDLE_RELEASED', `This ${kind} was released. Get it from the page again.`)
      : new TabwireError('FORBIDDEN', `This ${kind} was not given to this tab, or the tab has released it.`);
  }

  /** The far end's id for an error that came from there, or zero. */
  originOf(error: unknown): number {
    return this.#origins?.get(error as object) ?? 0;
  }

  /** Decodes a value. Whatever is wrong with it comes out as a `TabwireError`. */
  read(encoded: unknown, decoder: Decoder): unknown {
    try {
      return decoder.decode(encoded);
    } catch (error) {
      if (error instanceof TabwireError) throw error;
      const problem = (error as Error).message.slice(0, 200);
      throw new TabwireError('NOT_SERIALIZABLE', `A value from the far end cannot be read here: ${problem}`);
    }
  }

  dereference(tagged: Tagged, decoder: Decoder): unknown {
    const [tag, id, more] = tagged;
    // An honest tab stops at the limit by itself.
    expectValid(
      isCount(id) && (isPage(this.endpoint) || this.imports.size <= this.limits.handles),
      'reference',
    );
    if (tag === '$input') return this.incoming.input(id, more, decoder);
    if (tag === '$stream') return consume(this, id);
    if (tag !== '$signal') return this.endpoint.dereference(tagged, decoder);
    if (id) return this.signals.receive(id);

    const controller = new AbortController();
    controller.abort(decoder.child(more));
    return controller.signal;
  }

  replaceThen(then: object): unknown {
    return !IN_AGENT && this.endpoint.disarm ? this.endpoint.disarm(then) : then;
  }

  mapStack(headline: string, stack: string): string {
    return this.endpoint.restack?.(headline, stack, this.outgoing.subjectOf(this.#answering)) ?? headline;
  }

  #handle(arrival: ReceivedMessage, withdrawn: Set<unknown> | undefined): Promise<void> | undefined {
    const message = IN_AGENT ? (arrival.message as Message) : checked(arrival.message);
    switch (message[0]) {
      case Type.Call: {
        const [, id, seen, op, target, args] = message;
        this.incoming.acknowledge(seen);
        this.incoming.accept(id, op, target, args, arrival, withdrawn?.has(id) === true);
        break;
      }
      case Type.Result:
        this.#answer(message[1], true, message[2], 0, arrival);
        break;
      case Type.Fail:
        this.#answer(message[1], false, message[3], message[2], arrival);
        break;
      case Type.Cancel:
        this.incoming.cancel(message[1]);
        break;
      case Type.Input:
        try {
          const decoder = new Decoder(this, arrival.bytes);
          const value = this.read(message[3], decoder);
          this.incoming.supply(message[1], message[2], value, arrival.frame, decoder.weight);
        } catch (error) {
          this.incoming.refuse(message[1], error);
        }
        break;
      case Type.Seen:
        this.incoming.acknowledge(message[1]);
        break;
      case Type.Release: {
        const released = this.exports.release(message[1], Math.max(1, message[2]));
        if (released?.kind === 'stream') this.#stop(released.value as Producer);
        if (released && !IN_AGENT) this.endpoint.ledger?.released(message[1]);
        break;
      }
      case Type.Abort:
        if (message.length > 2) this.signals.finish(message[1], this.#decodeThrown(message[2], arrival));
        else this.signals.finish(message[1]);
        break;
      case Type.Code:
        expectValid(isPage(this.endpoint), 'message');
        return this.endpoint.note?.(this.#decode(message[1], arrival));
    }
    return undefined;
  }

  #decode(encoded: unknown, { bytes }: ReceivedMessage): unknown {
    return typeof encoded === 'object' ? this.read(encoded, new Decoder(this, bytes)) : encoded;
  }

  /** Something thrown that cannot be read is replaced by the error that says so. */
  #decodeThrown(encoded: unknown, arrival: ReceivedMessage): unknown {
    try {
      return this.#decode(encoded, arrival);
    } catch (error) {
      return error;
    }
  }

  /** An answer is decoded even if its call was given up, so that the handles in it get released. */
  #answer(id: number, ok: boolean, encoded: unknown, origin: number, arrival: ReceivedMessage): void {
    let value: unknown;
    if (!IN_AGENT) this.#answering = id;
    try {
      value = !IN_AGENT && origin < 0 ? this.exported(-origin, 'error') : this.#decode(encoded, arrival);
    } catch (error) {
      this.outgoing.answer(id, false, error);
      return;
    }

    if (origin > 0 && isPage(this.endpoint)) this.#remember(value, origin);
    this.outgoing.answer(id, ok, value, origin < 0);
  }

  #remember(error: unknown, origin: number): void {
    if (typeof error === 'object' && error !== null) {
      (this.#origins ??= new WeakMap()).set(error, origin);
      this.imports.track(error, { id: origin, count: 1 });
    } else {
      this.sendNumbers(Type.Release, origin, 1);
    }
  }

  #stop(producer: Producer): void {
    (this.endpoint.enter(() => producer.stop(), []) as Promise<void>).catch((error: unknown) =>
      this.endpoint.conceal(error),
    );
  }
}

/** The one place where a peer's message is checked. Its value, if it has one, is the decoder's business. */
function checked(message: unknown): Message {
  expectValid(Array.isArray(message), 'message');
  const type: unknown = message[0];
  const numbers = isCount(type) ? NUMBERS[type] : undefined;
  expectValid(numbers !== undefined, 'message');
  for (let index = 1; index <= numbers; index++) expectValid(Number.isSafeInteger(message[index]), 'message');
  return message as Message;
}

/** The calls that are cancelled within the same batch, and so must not start. */
function withdrawnCalls(arrivals: ReceivedMessage[]): Set<unknown> | undefined {
  let ids: Set<unknown> | undefined;
  for (const { message } of arrivals) {
    if (Array.isArray(message) && message[0] === Type.Cancel) (ids ??= new Set()).add(message[1]);
  }
  return ids;
}
