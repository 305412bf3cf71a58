import { TabwireError } from '../errors.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import { Type, type Op } from '../protocol.js';
import { MessageBuilder } from './message-builder.js';
import type { Delivery } from './outbox.js';
import type { Peer } from './peer.js';

/** How long the far end may be left holding results, when no further call tells it that they have arrived. */
const SEEN_DELAY = 1000;

/** A call that has not settled. Only a server sets the fields that have to do with time. */
export class PendingCall implements Delivery, QueueEntry<PendingCall> {
  id = 0;
  previous: PendingCall | undefined;
  next: PendingCall | undefined;
  resolve!: (resultOrRejection: unknown) => void;
  readonly promise = new Promise<unknown>((resolve) => (this.resolve = resolve));
  cancelled = false;

  /** What was called. The endpoint gets it back if the call fails, to map the error's stack. */
  subject: unknown;
  timeout = 0;
  /** When the call times out, on the `performance.now()` clock. */
  deadline: number | undefined;
  /** Whether the timeout pauses while the tab shows a dialog. */
  pausable = false;
  maxLateness: number | undefined;
  removeAbortListener: (() => void) | undefined;

  readonly #outgoing: Outgoing;

  constructor(outgoing: Outgoing) {
    this.#outgoing = outgoing;
  }

  unreadable(error: TabwireError): undefined {
    this.#outgoing.cancel(this, error);
  }
}

/** The calls that this end has made, until they settle. */
export class Outgoing {
  readonly pending = new IdQueue<PendingCall>();

  readonly #peer: Peer;
  #lastId = 0;
  /** The id of each call's promise, up to `#lastIndexedId`. It is filled on demand, as only pipelining needs it. */
  #ids: WeakMap<object, number> | undefined;
  #lastIndexedId = 0;

  /** How many answers have arrived, and how many of those the far end has been told of. */
  #seen = 0;
  #reportedSeen = 0;
  #seenTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** The id of the latest call. */
  get lastId(): number {
    return this.#lastId;
  }

  /** Throws if no call can be made right now. */
  assertCanCall(): void {
    const { closed, outbox, limits } = this.#peer;
    if (closed) throw closed();
    if (this.pending.size >= limits.calls) throw tooManyCalls(limits.calls);
    outbox.assertRoom();
  }

  /** Sends a call whose arguments have been written to `message`, and returns the promise of its result. */
  send(call: PendingCall, op: Op, target: number, message: MessageBuilder): Promise<unknown> {
    call.id = ++this.#lastId;
    this.pending.add(call);
    message.inputs?.forEach(this.#sendInput.bind(this, call));

    this.#reportedSeen = this.#seen;
    message.send(`${Type.Call},${call.id},${this.#seen},${op},${target}`, call);
    return call.promise;
  }

  /** The id of the pending call that `promise` belongs to, or zero. */
  idOf(promise: object): number {
    const ids = (this.#ids ??= new WeakMap());
    while (this.#lastIndexedId < this.#lastId) {
      const call = this.pending.get(++this.#lastIndexedId);
      if (call) ids.set(call.promise, call.id);
    }
    const id = ids.get(promise) ?? 0;
    return this.pending.get(id) ? id : 0;
  }

  /** Settles a call with the far end's answer. `isOwnError` means that the error was first thrown at this end. */
  settle(id: number, ok: boolean, value: unknown, isOwnError = false): void {
    this.#seen++;
    if (!this.#seenTimer) this.#reportSeenLater();

    const call = this.pending.get(id);
    if (!call) return;
    this.#remove(call);
    call.resolve(ok ? value : this.rejection(value, call.subject, isOwnError));
  }

  /** Rejects a call, and tells the far end not to start it if it has not yet. */
  cancel(call: PendingCall, error: unknown, isOwnError = false): void {
    if (!this.pending.get(call.id)) return;
    this.#remove(call);
    call.cancelled = true;
    this.#peer.sendNumbers(Type.Cancel, call.id);
    call.resolve(this.rejection(error, call.subject, isOwnError));
  }

  /** A rejected promise for a failed call. An error that user code threw at this end keeps its stack as it is. */
  rejection(error: unknown, subject?: unknown, isOwnError = false): Promise<never> {
    const rejection = isOwnError ? undefined : this.#peer.endpoint.rejectCall?.(error, subject);
    return rejection ?? Promise.reject(error as Error);
  }

  close(makeError: () => unknown): void {
    clearTimeout(this.#seenTimer);
    for (const call of this.pending.all()) {
      this.#remove(call);
      call.resolve(this.rejection(makeError(), call.subject));
    }
  }

  /** Sends the value of a promised argument once it is known, unless it is a result that the far end has itself. */
  #sendInput(call: PendingCall, input: Promise<unknown>, slot: number): void {
    const farEndHasIt = this.idOf(input) !== 0;
    const message = new MessageBuilder(this.#peer);
    input
      .then((value) => {
        if (farEndHasIt || !this.pending.get(call.id)) return;
        message.write(value, 'promised argument');
        message.send(`${Type.Input},${call.id},${slot}`, call);
      })
      .catch((error: unknown) => {
        message.discard();
        this.cancel(call, error, true);
      });
  }

  #remove(call: PendingCall): void {
    this.pending.remove(call);
    call.removeAbortListener?.();
  }

  /** Every call carries the count of seen answers, so a separate message is needed only once the calls stop. */
  #reportSeenLater(): void {
    const reportedBefore = this.#reportedSeen;
    this.#seenTimer = setTimeout(() => {
      this.#seenTimer = undefined;
      if (this.#reportedSeen === this.#seen) return;
      if (this.#reportedSeen !== reportedBefore) this.#reportSeenLater();
      else this.#peer.sendNumbers(Type.Seen, (this.#reportedSeen = this.#seen));
    }, SEEN_DELAY);
    // In Node, this timer must not keep the process alive.
    (this.#seenTimer as { unref?(): void }).unref?.();
  }
}

/** Marks the promises among the arguments of a refused call as handled. The call's own rejection reports the failure. */
export function suppressRejections(args: unknown[]): void {
  for (const arg of args) if (arg instanceof Promise) arg.catch(() => undefined);
}

/** The error for a call that exceeds `limits.calls`. */
export function tooManyCalls(limit: number): TabwireError {
  return new TabwireError(
    'OVERLOADED',
    `Too many calls are in flight in this session. Await some first, or raise limits.calls (${limit}).`,
  );
}
