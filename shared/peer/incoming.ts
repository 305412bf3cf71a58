import { removerOf } from '../abort.js';
import { IN_AGENT } from '../build.js';
import { Decoder, type Placeholder } from '../codec/decoder.js';
import { isFlatList } from '../codec/serialize.js';
import { TabwireError, expectValid } from '../errors.js';
import { isCount, type ReceivedMessage, type Packet } from '../link/frame.js';
import { Op, Type } from '../protocol.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import { MessageBuilder } from './message-builder.js';
import { isPage, type Allocation, type Task } from './endpoint.js';
import { tooManyCalls } from './outgoing.js';
import type { Peer } from './peer.js';
import type { Producer } from './streams.js';

/** A call's id may skip those of calls that were never sent. With wide gaps a tab could make their hashes collide. */
const MAX_ID_GAP = 1024;

interface RunningCall {
  readonly id: number;
  /** The frames that its arguments came in, and what they were decoded to. */
  readonly loads: Allocation[];
  /** Set while the call waits for promised arguments. */
  inputs: Map<number, Placeholder> | undefined;
  start: (() => void) | undefined;
  /** Calls that take this one's result as an argument. */
  dependents: Set<(result: unknown) => void> | undefined;
  /** Takes this call off the dependents of others, which may last much longer. */
  leavers: (() => void)[] | undefined;
  controller: AbortController | undefined;
  /** Whether it has been answered or cancelled. */
  over: boolean;
}

/** An answer that is on its way. Until the caller has seen it, a later call may name it as an argument. */
interface Answer extends QueueEntry<Answer> {
  ok: boolean;
  result: unknown;
  size: number;
}

/** The calls that the far end has made: from their arrival until it has seen their answer. */
export class Incoming {
  readonly #peer: Peer;
  /** Only calls that have to wait are here: most are answered as they arrive. */
  #running: Map<number, RunningCall> | undefined;
  readonly #answers = new IdQueue<Answer>();
  #lastId = 0;
  #seen = 0;
  /** The call whose arguments are being decoded, and the one whose first synchronous part is running. */
  #decoding: RunningCall | undefined;
  #starting: RunningCall | undefined;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** How many calls have not been answered. */
  get size(): number {
    return this.#running?.size ?? 0;
  }

  /** The signal of the call that is starting right now. It aborts if the caller gives up. */
  get signal(): AbortSignal | undefined {
    return this.#starting && (this.#starting.controller ??= new AbortController()).signal;
  }

  /** Takes a call. A `withdrawn` one does not start, but is decoded so that what it carries gets released. */
  accept(
    id: number,
    op: Op,
    target: number,
    encoded: unknown,
    { bytes, frame }: ReceivedMessage,
    withdrawn: boolean,
  ): void {
    const ledger = IN_AGENT ? undefined : this.#peer.endpoint.ledger;
    expectValid(
      id > this.#lastId && (isPage(this.#peer.endpoint) || id - this.#lastId <= MAX_ID_GAP),
      'call id',
    );
    this.#lastId = id;

    const { calls } = this.#peer.limits;
    const crowded = ledger && (ledger.isFull || this.size + this.#answers.size >= calls);
    const call: RunningCall = {
      id,
      loads: [],
      inputs: undefined,
      start: undefined,
      dependents: undefined,
      leavers: undefined,
      controller: undefined,
      over: false,
    };

    try {
      const decoder = isFlatList(encoded) ? undefined : new Decoder(this.#peer, bytes);
      const args = decoder ? this.#decode(call, encoded, decoder) : encoded;
      if (withdrawn) {
        this.#remove(call);
        return;
      }

      if (crowded) throw tooManyCalls(calls);
      ledger?.hold(call.loads, frame, decoder?.weight ?? 0);
      if (!IN_AGENT && !Array.isArray(args))
        throw new TabwireError('INVALID_ARGUMENTS', 'The arguments are not a list.');
      const task = this.#task(op, target);
      if (!call.inputs) {
        this.#run(call, task, args as unknown[]);
        return;
      }
      this.#keep(call);
      call.start = () => {
        decoder?.complete();
        this.#run(call, task, args as unknown[]);
      };
      this.#startIfReady(call);
    } catch (error) {
      this.#fail(call, error, false);
    }
  }

  #decode(call: RunningCall, encoded: unknown, decoder: Decoder): unknown {
    try {
      this.#decoding = call;
      return this.#peer.read(encoded, decoder);
    } finally {
      this.#decoding = undefined;
    }
  }

  /** The stand-in for a promised argument: the result of call `source`, or else a value that will follow. */
  input(slot: unknown, source: unknown, decoder: Decoder): unknown {
    const call = this.#decoding;
    expectValid(call && isCount(slot) && isCount(source), 'promised argument');
    const answer = this.#answers.get(source);
    if (answer?.ok) return this.#peer.endpoint.copyOf?.(answer.result) ?? answer.result;

    // If the source fails, the slot stays empty. The caller sees that failure too, and withdraws this call.
    const placeholder = decoder.placeholder();
    (call.inputs ??= new Map<number, Placeholder>()).set(slot, placeholder);
    const running = this.#running?.get(source);
    if (running) {
      const supply = this.supply.bind(this, call.id, slot);
      (call.leavers ??= []).push(removerOf((running.dependents ??= new Set()).add(supply), supply));
    }
    return placeholder;
  }

  /** Fills one promised argument, which came in `frame` unless it is a result of this end. */
  supply(id: number, slot: number, value: unknown, frame?: Allocation, weight = 0): void {
    const ledger = IN_AGENT ? undefined : this.#peer.endpoint.ledger;
    const call = this.#running?.get(id);
    const placeholder = call?.inputs?.get(slot);
    if (!call || !placeholder) return;

    if (frame && ledger?.isFull) {
      this.refuse(id, tooManyCalls(this.#peer.limits.calls));
      return;
    }
    if (frame) ledger?.hold(call.loads, frame, weight);
    placeholder.value = value;
    call.inputs?.delete(slot);
    // Not at once: in a long chain of calls, each would start deeper in the stack than the last.
    void Promise.resolve(call).then(this.#startIfReady.bind(this));
  }

  /** Fails a call whose promised argument arrived broken. */
  refuse(id: number, error: unknown): void {
    const call = this.#running?.get(id);
    if (call?.start) this.#fail(call, error, false);
  }

  cancel(id: number): void {
    // That call was never sent.
    if (!IN_AGENT && id === this.#lastId + 1) this.#lastId = id;
    const call = this.#running?.get(id);
    // On a server a started call counts against the limits until it ends, whatever the tab says.
    if (!call || !(call.start ?? isPage(this.#peer.endpoint))) return;
    this.#remove(call);
    call.controller?.abort();
  }

  /** The caller has seen its first `seen` answers. */
  acknowledge(seen: number): void {
    const ledger = IN_AGENT ? undefined : this.#peer.endpoint.ledger;
    for (let answer; this.#seen < seen && (answer = this.#answers.first); this.#seen++) {
      this.#answers.remove(answer);
      if (ledger) ledger.weight -= answer.size;
    }
  }

  close(): void {
    this.acknowledge(Infinity);
    for (const call of this.#running?.values() ?? []) {
      this.#remove(call);
      call.controller?.abort();
    }
  }

  #task(op: Op, target: number): Task {
    if (op !== Op.Next && op !== Op.Return) return this.#peer.endpoint.task(op, target);
    const producer = this.#peer.exported(target, 'stream') as Producer;
    return op === Op.Next ? () => producer.next() : () => producer.stop();
  }

  #keep(call: RunningCall): void {
    (this.#running ??= new Map()).set(call.id, call);
  }

  #startIfReady(call: RunningCall): void {
    const { start } = call;
    if (!start || call.inputs?.size) return;
    call.start = undefined;
    try {
      start();
    } catch (error) {
      this.#fail(call, error, false);
    }
  }

  #run(call: RunningCall, task: Task, args: unknown[]): void {
    let result: unknown;
    try {
      this.#starting = call;
      result = this.#peer.endpoint.enter(task, args);
      // The call itself may have ended the session.
      if (this.#peer.closed) this.#remove(call);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
        if (!call.over) this.#keep(call);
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

  #succeed(call: RunningCall, result: unknown): void {
    if (call.over) return;

    const draft = new MessageBuilder(this.#peer);
    try {
      const overload = this.#peer.outbox.overload();
      if (overload) throw overload;
      draft.write(result, 'result');
    } catch (error) {
      draft.discard();
      // Anything but our own refusal was thrown by a getter, which is user code.
      const ours = error instanceof TabwireError;
      if (ours && !IN_AGENT) this.#peer.endpoint.unsent?.(error);
      this.#fail(call, error, !ours);
      return;
    }

    this.#answer(call, true, result, draft.body?.size);
    const delivery = draft.body?.bytes.length
      ? { unreadable: unreadableResult.bind(null, call.id) }
      : undefined;
    draft.send(`${Type.Result},${call.id}`, delivery);
    if (call.dependents)
      for (const supply of call.dependents) supply(this.#peer.endpoint.copyOf?.(result) ?? result);
  }

  #fail(call: RunningCall, error: unknown, fromUserCode: boolean): void {
    const peer = this.#peer;
    // Even with nobody left to tell, the failure is concealed, because that logs it.
    const shown = fromUserCode ? peer.endpoint.conceal(error) : error;
    if (call.over) return;

    const draft = new MessageBuilder(peer);
    const returning = peer.originOf(error);
    draft.writeLeniently(returning ? null : shown, 'error');
    const ledger = IN_AGENT ? undefined : peer.endpoint.ledger;
    const keep = ledger && fromUserCode && peer.exports.size < draft.limits.handles;
    const origin = keep ? ledger.keepError(call.loads, () => draft.export('error', error)) : -returning;

    this.#answer(call, false);
    draft.send(`${Type.Fail},${call.id},${origin}`, { unreadable: unreadableResult.bind(null, call.id) });
  }

  #answer(call: RunningCall, ok: boolean, result?: unknown, size = 0): void {
    this.#remove(call);
    this.#answers.add({ id: call.id, ok, result, size, previous: undefined, next: undefined });
    const { endpoint: host, limits } = this.#peer;
    if (IN_AGENT || !host.ledger) return;

    host.ledger.weight += size;
    // An honest caller has no more than `calls` in flight, and each of its calls reports what it has seen.
    if (this.#answers.size > 2 * limits.calls + 2000) this.acknowledge(this.#seen + 1);
  }

  #remove(call: RunningCall): void {
    call.over = true;
    call.start = undefined;
    this.#running?.delete(call.id);
    if (!IN_AGENT) this.#peer.endpoint.ledger?.letGo(call.loads);
    if (call.leavers) for (const leave of call.leavers) leave();
  }
}

function unreadableResult(id: number, { code, message }: TabwireError): Packet {
  return {
    text: `[${Type.Fail},${id},0,["$error","TabwireError","TabwireError","${message}","",{"code":"${code}"}]]`,
  };
}
