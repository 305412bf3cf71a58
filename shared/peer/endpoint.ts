import { IN_AGENT } from '../build.js';
import type { Decoder, DecodeGuard } from '../codec/decoder.js';
import type { Encoder } from '../codec/encoder.js';
import type { Tagged } from '../codec/tags.js';
import type { Serialized } from '../codec/serialize.js';
import type { ReceivedMessage } from '../link/frame.js';
import type { Op } from '../protocol.js';
import type { MessageBuilder } from './message-builder.js';
import type { PendingCall } from './outgoing.js';

/** What an incoming call does, once it has its arguments. */
export type Task = (args: unknown[]) => unknown;

/** How one call is made. */
export interface CallSettings {
  timeout?: number | undefined;
  /** Whether the timeout stops while the tab waits for a person. */
  pausable?: boolean | undefined;
  signal?: AbortSignal | undefined;
  /** The arguments, if they are encoded already. */
  serialized?: Serialized | undefined;
  /** What is called, for the host to explain a failure by. */
  subject?: unknown;
}

/** Memory that a tab's calls keep in use. It counts for as long as it has holders. */
export type Allocation = ReceivedMessage['frame'];

/** Bounds the memory that the far end's calls keep in use. Only a server has one. */
export interface MemoryGuard {
  weight: number;
  readonly isFull: boolean;
  /** Adds to a call's `loads` the frame that arguments came in, and what they were decoded to. */
  hold(loads: Allocation[], frame: Allocation, decodedWeight: number): void;
  letGo(loads: Allocation[]): void;
  /** Exports an error that may refer to `loads`, if there is room. Returns its id, or zero. */
  keepError(loads: Allocation[], exportError: () => number): number;
  /** The far end has released an export, which may be such an error. */
  released(id: number): void;
}

/** All that differs between the peer in a page and the peer in Node. */
export interface Endpoint {
  /** A page trusts its far end and tells it everything. A server does neither. */
  readonly inPage: boolean;
  readonly guard?: DecodeGuard;
  readonly ledger?: MemoryGuard;

  /** The form of a function or a class instance that the peer itself has no form for. */
  reference(value: object, encoder: Encoder, draft: MessageBuilder): Tagged | undefined;
  /** The value for a tag that the peer itself does not know. */
  dereference(tagged: Tagged, decoder: Decoder): unknown;
  /** What stands in for a function under the key `then`. A page leaves it as it is. */
  disarm?(then: object): unknown;

  /** What a result is to a call that takes it as an argument, if not itself. */
  copyOf?(result: unknown): object | undefined;

  /** Sees a call that is about to be sent, and may withdraw it later. What this throws refuses the call. */
  watch?(call: PendingCall): void;

  /** Finds what an incoming call is to do. What this throws goes to the caller as it is. */
  task(op: Op, target: number): Task;
  /** Runs user code on behalf of the far end. */
  enter(task: Task, args: unknown[]): unknown;
  /** What the far end gets to see of an error from user code. */
  conceal(error: unknown): unknown;
  /** Hears of a result that could not be sent. */
  unsent?(error: unknown): void;

  /** The stack for an error that arrives, perhaps in answer to a call with this `subject`. */
  restack?(headline: string, stack: string, subject: unknown): string;
  /** Makes the rejection of a call, and may add to the stack of `error`. */
  explain?(error: unknown, subject: unknown): Promise<never>;
  /** Takes a note. While the promise that it may return is pending, no later message is read. */
  note?(note: unknown): Promise<void> | undefined;
}

/** Whether a host is a page's. */
export function isPage(host: Endpoint): boolean {
  return IN_AGENT || host.inPage;
}
