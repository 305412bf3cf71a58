import { expectValid } from '../../shared/errors.js';
import type { Status } from './datagram.js';

/** A part of a batch. The nodes that a batch is for share the same pieces. */
export interface Piece {
  readonly data: Buffer;
  readonly isLast: boolean;
}

/** Redis drops a subscriber that is too far behind, so all other nodes together keep about this much on its way to one. */
const SHARED_WINDOW = 4 << 20;
const MAX_WINDOW = 2 << 20;
const MIN_WINDOW = 1 << 14;
const MAX_PIECE_SIZE = 1 << 18;
/** A piece that is lost more often than this in a row is asked for only once a beat. */
const QUICK_RETRIES = 3;
/** An estimate of the memory that a piece takes beyond its content. */
const PIECE_OVERHEAD = 256;

/** How many unacknowledged bytes one node may have sent to another, if each has `members` other nodes. */
function windowFor(members: number): number {
  return Math.max(MIN_WINDOW, Math.min(MAX_WINDOW, Math.floor(SHARED_WINDOW / members)));
}

export function cutIntoPieces(batch: Buffer, members = 1): Piece[] {
  // The last piece to be sent may overshoot the window, so a piece is only a fraction of it.
  const size = Math.min(MAX_PIECE_SIZE, windowFor(members) >> 2);
  const count = Math.ceil(batch.length / size);
  return Array.from({ length: count }, (_, index) => ({
    data: batch.subarray(index * size, (index + 1) * size),
    isLast: index === count - 1,
  }));
}

/**
 * Both directions between two nodes, made reliable. Pieces are numbered and kept until they are acknowledged. The bus
 * keeps order, so a gap is a loss: the receiver asks for everything from there on again.
 */
export class Stream {
  /** Both nodes give a stream the same epoch. When either starts over, it does so with a higher one. */
  readonly epoch: number;
  /** Bytes that have yet to be acknowledged. */
  backlog = 0;
  /** For how many heartbeats pieces have been waiting without any acknowledgement. */
  stalledBeats = 0;

  readonly #countMembers: () => number;

  /** Pieces `#acked + 1` and up. The first `#written` of them are on their way. */
  readonly #queue: Piece[] = [];
  #acked = 0;
  #written = 0;
  #inFlight = 0;
  #lastSent = 0;

  #received = 0;
  /** The number of the latest piece to arrive, in order or not. */
  #lastSeen = 0;
  readonly #parts: Buffer[] = [];
  /** How much has arrived since the last acknowledgement left. */
  #receivedSinceAck = 0;
  /** A resend is requested when a gap is found, again if the resend has a gap too, and again with each heartbeat. */
  #gap: 'none' | 'found' | 'asked' = 'none';
  #misses = 0;

  constructor(epoch: number, countMembers = (): number => 1) {
    this.epoch = epoch;
    this.#countMembers = countMembers;
  }

  /** The next piece to publish, when there is room for it. */
  get next(): Piece | undefined {
    return this.#queue[this.#written];
  }

  get hasRoom(): boolean {
    return this.#inFlight < windowFor(this.#countMembers());
  }

  /** Whether a status should be sent now, to acknowledge pieces or to request a resend. */
  get statusIsDue(): boolean {
    // Less than a quarter of a window is acknowledged with the next outgoing piece or heartbeat.
    return this.#gap === 'found' || this.#receivedSinceAck >= windowFor(this.#countMembers()) / 4;
  }

  push(pieces: Piece[]): void {
    for (const piece of pieces) {
      this.#queue.push(piece);
      this.backlog += costOf(piece);
    }
  }

  /** Counts the next piece as sent, and gives the status to send it with. */
  advance(): Status {
    this.#inFlight += costOf(this.#queue[this.#written++] as Piece);
    this.#lastSent = Math.max(this.#lastSent, this.#acked + this.#written);
    return this.status(this.#acked + this.#written);
  }

  /** A status that is about to be sent. */
  status(seq = this.#lastSent): Status {
    const resend = this.#gap === 'found';
    if (resend) this.#gap = 'asked';
    this.#receivedSinceAck = 0;
    return [this.epoch, seq, this.#received, resend ? 1 : 0];
  }

  beat(): void {
    this.stalledBeats = this.#queue.length ? this.stalledBeats + 1 : 0;
    if (this.#gap === 'asked') this.#gap = 'found';
  }

  /** Takes the other node's status and the piece that came with it. Returns the batch that this completes, if any. */
  receive([, seq, ack, resend]: Status, piece?: Piece): Buffer | undefined {
    this.#acknowledge(ack);
    if (resend) this.#written = this.#inFlight = 0;

    // When the numbers go back the resending has begun, and a gap after that is a new loss.
    if (piece && seq <= this.#lastSeen && this.#misses++ < QUICK_RETRIES) this.#gap = 'none';
    if (piece) this.#lastSeen = seq;

    if (!piece || seq !== this.#received + 1) {
      // This also detects the loss of the very last piece, because each heartbeat carries that piece's number.
      if (seq > this.#received && this.#gap === 'none') this.#gap = 'found';
      return undefined;
    }

    this.#received = seq;
    this.#misses = 0;
    this.#gap = 'none';
    this.#receivedSinceAck += costOf(piece);
    this.#parts.push(piece.data);
    return piece.isLast ? Buffer.concat(this.#parts.splice(0)) : undefined;
  }

  #acknowledge(ack: number): void {
    expectValid(ack <= this.#lastSent, 'acknowledgement');
    if (ack <= this.#acked) return;

    for (const piece of this.#queue.splice(0, ack - this.#acked)) {
      this.backlog -= costOf(piece);
      if (!this.#written) continue;
      this.#written--;
      this.#inFlight -= costOf(piece);
    }
    this.#acked = ack;
    this.stalledBeats = 0;
  }
}

function costOf(piece: Piece): number {
  return piece.data.length + PIECE_OVERHEAD;
}
