import { removerOf } from '../abort.js';
import { Decoder, type Placeholder } from '../codec/decoder.js';
import { TabwireError, expectValid, usageError } from '../errors.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import { isCount, type Allocation, type Packet, type ReceivedMessage } from '../link/frame.js';
import { Op, Type, type CallMessage } from '../protocol.js';
import type { Task } from './endpoint.js';
import { MessageBuilder } from './message-builder.js';
import { tooManyCalls } from './outgoing.js';
import type { Peer } from './peer.js';
import type { Producer } from './streams.js';

/** Call ids may skip calls that were never sent. With wider gaps, a tab could pick ids whose hashes collide. */
const MAX_ID_GAP = 1024;

class IncomingCall {
  readonly id: number;
  /** The memory that its arguments are charged for. */
  readonly held: Allocation[] = [];
  /** The promised arguments that it still waits for, by slot. */
  inputs: Map<number, Placeholder> | undefined;
  /** Starts the call. It is set only while the call waits for promised arguments. */
  start: (() => void) | undefined;
  /** Callbacks that pass this call's result to the calls that take it as an argument. */
  dependents: Set<(result: unknown) => void> | undefined;
  /** Callbacks that remove this call from the `dependents` of other calls, which may run for much longer. */
  unsubscribes: (() => void)[] | undefined;
  controller: AbortController | undefined;
  /** Whether it has been answered or cancelled. */
  finished = false;

  constructor(id: number) {
    this.id = id;
  }
}

/** An answer that was sent. It is kept until the caller has seen it, since a later call may use it as an argument. */
interface Answer extends QueueEntry<Answer> {
  ok: boolean;
  result: unknown;
  size: number;
}

/** The calls that the far end has made, from their arrival until it has seen their answer. */
export class Incoming {
  readonly #peer: Peer;
  /** The calls that did not finish synchronously. */
  #running: Map<number, IncomingCall> | undefined;
  readonly #answers = new IdQueue<Answer>();
  #lastId = 0;
  #seen = 0;
  /** The call whose arguments are being decoded right now. */
  #decoding: IncomingCall | undefined;
  /** The call whose function is running right now, up to its first `await`. */
  #starting: IncomingCall | undefined;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** How many calls have not been answered. */
  get size(): number {
    return this.#running?.size ?? 0;
  }

  /** How many calls are running, or have an answer that the caller has not seen. */
  get inFlight(): number {
    return this.size + this.#answers.size;
  }

  /** The signal of the call that is starting right now. It aborts if the caller cancels the call. */
  get signal(): AbortSignal | undefined {
    return this.#starting && (this.#starting.controller ??= new AbortController()).signal;
  }

  /** Handles a call. A cancelled one does not start, but is still decoded so that the references in it get released. */
  accept(
    [, id, seen, op, target, encoded]: CallMessage,
    received: ReceivedMessage,
    isCancelled: boolean,
  ): void {
    const { endpoint, limits } = this.#peer;
    const { memory } = endpoint;
    this.acknowledge(seen);
    expectValid(id > this.#lastId && (endpoint.inPage || id - this.#lastId <= MAX_ID_GAP), 'call id');
    this.#lastId = id;

    const isOverloaded = memory && (memory.isFull || this.inFlight >= limits.calls);
    const call = new IncomingCall(id);
    try {
      const decoder = new Decoder(this.#peer, received.bytes);
      const args = this.#decodeArguments(call, encoded, decoder);
      if (isCancelled) {
        this.#finish(call);
        return;
      }

      if (isOverloaded) throw tooManyCalls(limits.calls);
      memory?.hold(call.held, received.frame, decoder.size);
      if (!Array.isArray(args)) throw usageError('The arguments are not a list.');
      const task = this.#findTask(op, target);
      if (call.inputs) this.#runWhenReady(call, task, args, decoder);
      else this.#run(call, task, args);
    } catch (error) {
      this.#fail(call, error, false);
    }
  }

  /** Decodes a promised argument. Its value is the result of call `source`, or else follows in a message of its own. */
  decodeInput(slot: unknown, source: unknown, decoder: Decoder): unknown {
    const call = this.#decoding;
    expectValid(call && isCount(slot) && isCount(source), 'promised argument');
    const answer = this.#answers.get(source);
    if (answer?.ok) return this.#asArgument(answer.result);

    // If the source call fails, the slot stays empty. The caller sees that failure too, and cancels this call.
    const placeholder = decoder.placeholder();
    (call.inputs ??= new Map<number, Placeholder>()).set(slot, placeholder);
    const running = this.#running?.get(source);
    if (running) {
      const supply = this.supplyInput.bind(this, call.id, slot);
      (call.unsubscribes ??= []).push(removerOf((running.dependents ??= new Set()).add(supply), supply));
    }
    return placeholder;
  }

  /** Fills in a promised argument. `frame` is given if the value came from the far end. */
  supplyInput(id: number, slot: number, value: unknown, frame?: Allocation, decodedSize = 0): void {
    const { memory } = this.#peer.endpoint;
    const call = this.#running?.get(id);
    const placeholder = call?.inputs?.get(slot);
    if (!call || !placeholder) return;

    if (frame && memory?.isFull) {
      this.rejectInput(id, tooManyCalls(this.#peer.limits.calls));
      return;
    }
    if (frame) memory?.hold(call.held, frame, decodedSize);
    placeholder.value = value;
    call.inputs?.delete(slot);
    // Starting it in a microtask keeps a long chain of dependent calls from overflowing the stack.
    void Promise.resolve(call).then(this.#startIfReady.bind(this));
  }

  /** Fails a call because one of its promised arguments could not be accepted. */
  rejectInput(id: number, error: unknown): void {
    const call = this.#running?.get(id);
    if (call?.start) this.#fail(call, error, false);
  }

  cancel(id: number): void {
    // The caller cancelled this call before sending it. It still counts, so that the next id leaves no gap.
    if (id === this.#lastId + 1) this.#lastId = id;
    const call = this.#running?.get(id);
    // On a server, a call that has started counts against the limits until it ends, even if the tab cancels it.
    if (!call || !(call.start ?? this.#peer.endpoint.inPage)) return;
    this.#finish(call);
    call.controller?.abort();
  }

  /** Frees the first `seen` answers, which the caller has received. */
  acknowledge(seen: number): void {
    const { memory } = this.#peer.endpoint;
    for (let answer; this.#seen < seen && (answer = this.#answers.first); this.#seen++) {
      this.#answers.remove(answer);
      if (memory) memory.usedBytes -= answer.size;
    }
  }

  close(): void {
    this.acknowledge(Infinity);
    for (const call of this.#running?.values() ?? []) {
      this.#finish(call);
      call.controller?.abort();
    }
  }

  #decodeArguments(call: IncomingCall, encoded: unknown, decoder: Decoder): unknown {
    try {
      this.#decoding = call;
      return this.#peer.decode(encoded, decoder);
    } finally {
      this.#decoding = undefined;
    }
  }

  #findTask(op: Op, target: number): Task {
    if (op !== Op.Next && op !== Op.Return) return this.#peer.endpoint.findTask(op, target);
    const producer = this.#peer.exported(target, 'stream') as Producer;
    return op === Op.Next ? () => producer.next() : () => producer.stop();
  }

  #asArgument(result: unknown): unknown {
    return this.#peer.endpoint.copyOf?.(result) ?? result;
  }

  #runWhenReady(call: IncomingCall, task: Task, args: unknown[], decoder: Decoder): void {
    (this.#running ??= new Map()).set(call.id, call);
    call.start = () => {
      decoder.fillPlaceholders();
      this.#run(call, task, args);
    };
    this.#startIfReady(call);
  }

  #startIfReady(call: IncomingCall): void {
    const { start } = call;
    if (!start || call.inputs?.size) return;
    call.start = undefined;
    try {
      start();
    } catch (error) {
      this.#fail(call, error, false);
    }
  }

  #run(call: IncomingCall, task: Task, args: unknown[]): void {
    let result: unknown;
    try {
      this.#starting = call;
      result = this.#peer.endpoint.runTask(task, args);
      // The function may have ended the session.
      if (this.#peer.closed) this.#finish(call);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
        if (!call.finished) (this.#running ??= new Map()).set(call.id, call);
        Promise.resolve(result).then(this.#succeed.bind(this, call), (error: unknown) => {
          this.#fail(call, error, true);
        });
        return;
      }
    } catch (error) {
      this.#fail(call, error, true);
      return;
    } finally {
      this.#starting = undefined;
    }
    this.#succeed(call, result);
  }

  #succeed(call: IncomingCall, result: unknown): void {
    if (call.finished) return;

    const message = new MessageBuilder(this.#peer);
    try {
      this.#peer.outbox.assertRoom();
      message.write(result, 'result');
    } catch (error) {
      message.discard();
      // Any error but our own was thrown by a getter in the result, which is user code.
      const isOurs = error instanceof TabwireError;
      if (isOurs) this.#peer.endpoint.resultNotSent?.(error);
      this.#fail(call, error, !isOurs);
      return;
    }

    this.#keepAnswer(call, true, result, message.body?.size);
    const hasBytes = message.body?.bytes.length;
    message.send(
      `${Type.Result},${call.id}`,
      hasBytes ? { unreadable: failure.bind(null, call.id) } : undefined,
    );
    if (call.dependents) for (const supply of call.dependents) supply(this.#asArgument(result));
  }

  #fail(call: IncomingCall, error: unknown, isFromUserCode: boolean): void {
    const peer = this.#peer;
    const { memory } = peer.endpoint;
    // Concealing an error also logs it, so it is done even if the caller has gone.
    const shown = isFromUserCode ? peer.endpoint.conceal(error) : error;
    if (call.finished) return;

    // If the error came from the far end in the first place, its id there is all that needs to be sent.
    const remoteId = peer.remoteIdOfError(error);
    const message = new MessageBuilder(peer);
    message.writeThrown(remoteId ? null : shown, 'error');
    const keepsOriginal = memory && isFromUserCode && peer.exports.size < peer.limits.handles;
    const origin = keepsOriginal
      ? memory.keepError(call.held, () => message.export('error', error))
      : -remoteId;

    this.#keepAnswer(call, false);
    message.send(`${Type.Fail},${call.id},${origin}`, { unreadable: failure.bind(null, call.id) });
  }

  #keepAnswer(call: IncomingCall, ok: boolean, result?: unknown, size = 0): void {
    this.#finish(call);
    this.#answers.add({ id: call.id, ok, result, size, previous: undefined, next: undefined });
    const { endpoint, limits } = this.#peer;
    if (!endpoint.memory) return;

    endpoint.memory.usedBytes += size;
    // A well-behaved tab never leaves this many answers unacknowledged, so the oldest can be dropped.
    if (this.#answers.size > 2 * limits.calls + 2000) this.acknowledge(this.#seen + 1);
  }

  #finish(call: IncomingCall): void {
    call.finished = true;
    call.start = undefined;
    this.#running?.delete(call.id);
    this.#peer.endpoint.memory?.release(call.held);
    if (call.unsubscribes) for (const unsubscribe of call.unsubscribes) unsubscribe();
  }
}

/** The message that is sent in place of an answer whose blob could not be read. */
function failure(id: number, { code, message }: TabwireError): Packet {
  const error = `["$error","TabwireError","TabwireError","${message}","",{"code":"${code}"}]`;
  return { text: `[${Type.Fail},${id},0,${error}]` };
}
