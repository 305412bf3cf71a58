import type { Decoder, DecodeGuard } from '../codec/decoder.js';
import type { EncodeContext, Encoder } from '../codec/encoder.js';
import type { Tagged } from '../codec/tags.js';
import type { Allocation } from '../link/frame.js';
import type { CodeMessage, Op } from '../protocol.js';
import type { MessageBuilder } from './message-builder.js';

/** The work of an incoming call, to be run once its arguments are complete. */
export type Task = (args: unknown[]) => unknown;

/** Limits the memory that a tab's calls keep in use on the server. */
export interface MemoryGuard {
  usedBytes: number;
  readonly isFull: boolean;
  /** Charges a call for the frame that its arguments came in and for their decoded form, and adds both to `held`. */
  hold(held: Allocation[], frame: Allocation, decodedSize: number): void;
  release(held: Allocation[]): void;
  /** If there is room, exports an error that may refer to `held`. Returns the export's id, or zero. */
  keepError(held: Allocation[], exportError: () => number): number;
  /** Called when the tab releases any export, since that may be such an error. */
  exportReleased(id: number): void;
}

/** Everything that differs between the peer in a page and the peer on a server. Optional members belong to one side. */
export interface Endpoint {
  /** A page trusts its far end and hides nothing from it. A server does neither. */
  readonly inPage: boolean;
  readonly decodeGuard?: DecodeGuard;
  readonly memory?: MemoryGuard;
  readonly stackOf?: EncodeContext['stackOf'];

  /** Encodes a function or a class instance that the peer does not know how to send. */
  reference(value: object, encoder: Encoder, message: MessageBuilder): Tagged | undefined;
  /** Decodes a tag that the peer does not know. */
  dereference(tagged: Tagged, decoder: Decoder): unknown;
  /** Replaces a received function under the key `then`, which `await` would otherwise call. */
  replaceThen?(then: object): unknown;
  /** The copy that a pipelined call receives in place of an earlier call's result, if that result travels as a copy. */
  copyOf?(result: unknown): object | undefined;

  /** Looks up what an incoming call is to run. An error thrown here reaches the caller unchanged. */
  findTask(op: Op, target: number): Task;
  /** Runs user code on behalf of the far end. */
  runTask(task: Task, args: unknown[]): unknown;
  /** Returns what the far end may see of an error that user code threw. */
  conceal(error: unknown): unknown;
  /** Called when the result of an incoming call could not be sent. */
  resultNotSent?(error: unknown): void;

  /** Builds the stack of a received error. `subject` is that of the call that failed with it, if any. */
  mapStack?(headline: string, stack: string, subject: unknown): string;
  /** Returns the rejection of a failed call. It may add to the stack of `error`. */
  rejectCall?(error: unknown, subject: unknown): Promise<never>;
  /** Applies a code message. If this returns a promise, later messages wait until it resolves. */
  receiveCode?(message: CodeMessage): Promise<void> | undefined;
  /** Called with what `Peer.receive` would have thrown, had its messages not waited for code. */
  fail?(error: unknown): void;
}
