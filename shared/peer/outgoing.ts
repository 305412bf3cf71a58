import { IN_AGENT } from '../build.js';
import { TabwireError } from '../errors.js';
import { Type, type Op } from '../protocol.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import { MessageBuilder } from './message-builder.js';
import type { CallSettings } from './endpoint.js';
import type { Delivery } from './outbox.js';
import type { Peer } from './peer.js';

/** The far end's id of what is called, or a step that provides it as part of the draft. */
export type CallTarget = number | ((draft: MessageBuilder) => number);

/** Takes a call's result, or a promise that rejects with its error. */
export type Resolve = (outcome: unknown) => void;

/** How long the far end may be left holding results that no call is going to name. */
const REPORT_DELAY = 1000;

/** A call that has not settled. Its deadline, maxLateness and watcher are the host's to set. */
export class PendingCall implements Delivery, QueueEntry<PendingCall> {
  id = 0;
  previous: PendingCall | undefined;
  next: PendingCall | undefined;
  resolve!: Resolve;
  promise: Promise<unknown> | undefined;
  deadline: number | undefined;
  maxLateness: number | undefined;
  withdrawn = false;
  stopWatching: (() => void) | undefined;
  readonly settings: CallSettings;
  readonly #calls: Outgoing;

  constructor(calls: Outgoing, settings: CallSettings) {
    this.#calls = calls;
    this.settings = settings;
  }

  unreadable(error: TabwireError): undefined {
    this.#calls.withdraw(this, error);
  }
}

/** The calls that this end has made and that have not settled. */
export class Outgoing {
  readonly pending = new IdQueue<PendingCall>();

  readonly #peer: Peer;
  #lastId = 0;
  /** The ids of the promises of calls up to `#indexed`. Only pipelining asks, so only it pays. */
  #ids: WeakMap<object, number> | undefined;
  #indexed = 0;

  /** Answers received, and how many of them the far end knows we have. */
  #seen = 0;
  #reported = 0;
  /** What had been reported when this joined `#unreported`, or -1 if it is not there. */
  #reportedBefore = -1;
  #reference: WeakRef<Outgoing> | undefined;
  /** One timer serves all sessions, and keeps none that has ended alive. */
  static readonly #unreported: WeakRef<Outgoing>[] = [];

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** Never throws: whatever goes wrong rejects the promise. */
  call(op: Op, target: CallTarget, args: unknown[], settings: CallSettings): Promise<unknown> {
    const call = new PendingCall(this, settings);
    call.promise = new Promise((resolve) => (call.resolve = resolve));
    this.#start(call, op, target, args);
    return call.promise;
  }

  /** Like `call`, but spares the promise. `resolve` must not throw or run the user's code. */
  callWith(resolve: Resolve, op: Op, target: CallTarget, args: unknown[], settings: CallSettings): void {
    const call = new PendingCall(this, settings);
    call.resolve = resolve;
    this.#start(call, op, target, args);
  }

  #start(call: PendingCall, op: Op, target: CallTarget, args: unknown[]): void {
    const { settings } = call;
    const draft = new MessageBuilder(this.#peer, true);
    try {
      this.#admit();
      if (!IN_AGENT && typeof target === 'function') target = target(draft);
      if (!IN_AGENT && settings.serialized) draft.body = settings.serialized;
      else draft.write(args, 'args');
      // A getter among the arguments may have done anything.
      if (this.#peer.closed) throw this.#peer.closed();
      if (!IN_AGENT) this.#peer.endpoint.watch?.(call);
    } catch (error) {
      draft.discard();
      this.#fail(call, error);
      suppressRejections(args);
      return;
    }

    call.id = ++this.#lastId;
    this.pending.add(call);
    draft.inputs?.forEach(this.#feed.bind(this, call));

    this.#reported = this.#seen;
    draft.send(`${Type.Call},${call.id},${this.#seen},${op},${target as number}`, call);
  }

  /** The id of the pending call that `promise` belongs to, or zero. */
  idOf(promise: object): number {
    const ids = (this.#ids ??= new WeakMap());
    while (this.#indexed < this.#lastId) {
      const call = this.pending.get(++this.#indexed);
      if (call?.promise) ids.set(call.promise, call.id);
    }
    const id = ids.get(promise) ?? 0;
    return this.pending.get(id) ? id : 0;
  }

  subjectOf(id: number): unknown {
    return this.pending.get(id)?.settings.subject;
  }

  /** Takes the far end's answer. `explained` is for an error that was thrown here and has its own stack. */
  answer(id: number, ok: boolean, value: unknown, explained = false): void {
    this.#seen++;
    if (this.#reportedBefore < 0) this.#reportLater();

    const call = this.pending.get(id);
    if (!call) return;
    this.#forget(call);
    if (ok) call.resolve(value);
    else this.#fail(call, value, explained);
  }

  /** Gives a call up. The far end will not start it, if it has not yet. */
  withdraw(call: PendingCall, error: unknown, explained = false): void {
    if (!this.pending.get(call.id)) return;
    this.#forget(call);
    call.withdrawn = true;
    this.#peer.sendNumbers(Type.Cancel, call.id);
    this.#fail(call, error, explained);
  }

  close(makeError: () => unknown): void {
    for (const call of this.pending.all()) {
      this.#forget(call);
      this.#fail(call, makeError());
    }
  }

  #admit(): void {
    const { closed, outbox, port } = this.#peer;
    if (closed) throw closed();
    if (this.pending.size >= port.limits.calls) throw tooManyCalls(port.limits.calls);
    const overload = outbox.overload();
    if (overload) throw overload;
  }

  /** The far end has the results of its own calls. That of any other promise is sent after the call. */
  #feed(call: PendingCall, input: Promise<unknown>, slot: number): void {
    const farEndHasIt = this.idOf(input) !== 0;
    const draft = new MessageBuilder(this.#peer);
    input
      .then((value) => {
        if (farEndHasIt || !this.pending.get(call.id)) return;
        draft.write(value, 'promised argument');
        draft.send(`${Type.Input},${call.id},${slot}`, call);
      })
      .catch((error: unknown) => {
        draft.discard();
        this.withdraw(call, error, true);
      });
  }

  #forget(call: PendingCall): void {
    this.pending.remove(call);
    call.stopWatching?.();
  }

  #fail(call: PendingCall, error: unknown, explained = false): void {
    const rejection =
      IN_AGENT || explained ? undefined : this.#peer.endpoint.explain?.(error, call.settings.subject);
    call.resolve(rejection ?? Promise.reject(error as Error));
  }

  #reportLater(): void {
    this.#reportedBefore = this.#reported;
    if (Outgoing.#unreported.push((this.#reference ??= new WeakRef(this))) === 1)
      unref(setTimeout(() => Outgoing.#report(), REPORT_DELAY));
  }

  /** Each call reports what has been seen, so a message of its own is needed only once the calls stop. */
  static #report(): void {
    for (const entry of Outgoing.#unreported.splice(0)) {
      const calls = entry.deref();
      if (!calls) continue;
      const reported = calls.#reported;
      const before = calls.#reportedBefore;
      calls.#reportedBefore = -1;
      if (reported === calls.#seen) continue;
      if (reported === before) calls.#peer.sendNumbers(Type.Seen, (calls.#reported = calls.#seen));
      else calls.#reportLater();
    }
  }
}

/** Keeps a timer from keeping a process alive. */
function unref(timer: unknown): void {
  if (!IN_AGENT) (timer as { unref(): void }).unref();
}

/** A call that is refused has still taken over its promised arguments: their failure is not left unhandled. */
export function suppressRejections(args: unknown[]): void {
  for (const arg of args) if (arg instanceof Promise) arg.catch(() => undefined);
}

/** The error for a call over the limit on calls in flight. */
export function tooManyCalls(limit: number): TabwireError {
  return new TabwireError(
    'OVERLOADED',
    `Too many calls are in flight in this session. Await some first, or raise limits.calls (${limit}).`,
  );
}
