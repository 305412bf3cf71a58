import { now } from '../clock.js';
import { recycle } from '../codec/spare.js';
import { expectValid } from '../errors.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import type { WireLimits } from '../protocol.js';
import { Assembler } from './assembler.js';
import { EmptyFrame, FRAME_SIZE, joinBytes, maxFrameBytes, unpack } from './frame.js';
import type { Frame, Packet, Port, ReceivedMessage } from './frame.js';
import { LateCallGuard, PROMPT_ROUND_TRIP } from './late-calls.js';

/** The sending side of a WebSocket. The socket's owner passes incoming data to {@link Link.receive}. */
export interface Socket {
  /** May split large data into pieces, which the far end's link reassembles. */
  send(data: string | Uint8Array): void;
  /** Bytes that were passed to `send` and have not been transmitted yet. */
  readonly bufferedAmount: number;
}

export interface LinkOptions {
  readonly limits: WireLimits;
  /** Whether this is the page's end of the link, and not the hub's. */
  readonly inPage: boolean;
  /** Arranges for `link.flush()` to be called at the end of the current tick. */
  scheduleFlush(link: Link): void;
  /** Receives the far end's messages, each exactly once and in order. */
  deliver(messages: ReceivedMessage[]): void;
  /** Sees the text of each frame before it is parsed, and returns the text to parse. */
  readonly screen?: (text: string) => string;
}

/** A frame that is kept until the far end acknowledges it. Its `id` is its sequence number. */
interface SentFrame extends QueueEntry<SentFrame> {
  text: string;
  bytes: Uint8Array | undefined;
  size: number;
}

/** An estimate of the memory that a kept frame takes beyond its content. */
const FRAME_OVERHEAD = 64;

/**
 * The hub sends a frame of this size without waiting for the end of the tick, so that the page can work on it while
 * the server makes more calls. Without this, a burst of calls takes over a fifth longer in the benchmark.
 */
const EARLY_FLUSH_SIZE = 1 << 14;

/** Once this much has arrived, it is acknowledged at once and not with the next outgoing frame. */
const ACK_SIZE = 1 << 16;

/**
 * An ordered, reliable stream of messages that survives the loss of its socket. The messages of one tick are batched
 * into numbered frames. Frames that were not acknowledged are sent again on the next socket.
 */
export class Link {
  /** The sequence number of the last frame that arrived. */
  received = 0;

  readonly #options: LinkOptions;
  /** Only a page has one, since only the hub's calls can be cancelled. */
  readonly #lateCalls: LateCallGuard<ReceivedMessage[]> | undefined;
  #socket: Socket | undefined;
  /** Set while a frame has partly arrived. */
  #assembler: Assembler | undefined;
  /** How much has arrived since the last acknowledgement was sent. */
  #receivedSinceAck = 0;

  // The frame that is being filled.
  #text = '';
  #bytes: Uint8Array[] | undefined;
  #size = 0;
  #maxLateness: number | undefined;
  #flushIsScheduled = false;

  readonly #unacked = new IdQueue<SentFrame>();
  #unackedSize = 0;
  /** The first unacknowledged frame that has not been written to the current socket. */
  #unwritten: SentFrame | undefined;
  #lastSeq = 0;

  constructor(options: LinkOptions) {
    this.#options = options;
    if (!options.inPage) return;
    this.#lateCalls = new LateCallGuard(
      () => this.sendEmpty(EmptyFrame.Sync),
      (frames) => options.deliver(frames.flat()),
    );
  }

  /** Bytes that the far end has not received yet. The socket's buffer exposes a tab that acknowledges without reading. */
  get backlog(): number {
    return this.#size + Math.max(this.#unackedSize, this.#socket?.bufferedAmount ?? 0);
  }

  /** An estimate of the memory that frames hold. The links of a broadcast share its bytes, which are `counted` once. */
  footprint(counted: Set<object>): number {
    let size = this.backlog + (this.#assembler?.size ?? 0);
    for (let frame = this.#unacked.first; frame; frame = frame.next) {
      if (frame.bytes && counted.has(frame.bytes)) size -= frame.bytes.length;
      else if (frame.bytes) counted.add(frame.bytes);
    }
    return size;
  }

  /** One channel of this link, for a peer to send through. */
  port(channel: number): Port {
    return new LinkPort(this, channel, this.#options.limits);
  }

  /** Adds a message to the next frame. */
  post(channel: number, packet: Packet): void {
    const text = `,${channel},${packet.bytes?.length ?? 0},${packet.text}`;
    const size = text.length + (packet.bytes?.length ?? 0);
    if (this.#size + size > FRAME_SIZE) this.#finishFrame();

    this.#text += text;
    if (packet.bytes?.length) (this.#bytes ??= []).push(packet.bytes);
    this.#size += size;
    this.#scheduleFlush();
    if (this.#options.inPage) return;

    const { maxLateness } = packet;
    if (maxLateness !== undefined) this.#maxLateness = Math.min(maxLateness, this.#maxLateness ?? Infinity);
    // A call that may be aborted within this tick must wait for its end, and so must everything behind that call.
    const mustWait = this.#unwritten ?? (this.#maxLateness ?? Infinity) < PROMPT_ROUND_TRIP;
    if (this.#size > EARLY_FLUSH_SIZE && !mustWait) this.#write();
  }

  /** Sends everything that was posted. */
  flush(): void {
    this.#flushIsScheduled = false;
    this.#write();
    if (this.#ackIsDue()) this.sendEmpty(EmptyFrame.Ack);
  }

  sendEmpty(kind: (typeof EmptyFrame)[keyof typeof EmptyFrame]): void {
    this.#socket?.send(`${this.#header(kind)},-1]`);
  }

  /** Whether the far end has already acknowledged a later frame than `seq`. */
  hasAckAfter(seq: number): boolean {
    return seq < this.#lastSeq - this.#unacked.size;
  }

  /** Returns a function that tells, until the link closes, whether the far end has the message that was posted last. */
  receipt(): () => boolean {
    const previousFrame = this.#lastSeq;
    return () => this.hasAckAfter(previousFrame);
  }

  /** Resumes on a new socket, with the frame after `acked`. `clockOffset` is the page's clock minus the hub's. */
  attach(socket: Socket, acked: number, clockOffset = Infinity): void {
    this.#acknowledge(acked);
    this.#socket = socket;
    this.#assembler = undefined;
    this.#unwritten = this.#unacked.first;
    this.flush();
    this.#lateCalls?.reconnected(clockOffset);
  }

  /** Forgets the socket. Messages that are posted from now on wait for the next one. */
  detach(): void {
    this.#socket = this.#assembler = undefined;
  }

  /** Frees the unacknowledged frames, since user code may keep an ended session, and so its link, alive. */
  close(): void {
    this.detach();
    this.#finishFrame();
    this.#acknowledge(this.#lastSeq);
  }

  /** Handles one WebSocket message. Throws if the far end broke the protocol. */
  receive(data: string | Uint8Array): void {
    if (!this.#socket) return;
    const { inPage, limits, screen } = this.#options;
    const assembler = this.#assembler ?? new Assembler();
    const frame = assembler.add(data, inPage ? Infinity : maxFrameBytes(limits), screen);
    this.#assembler = frame ? undefined : assembler;
    if (!frame) return;

    this.#acknowledge(frame.ack);
    const lateness = this.#lateCalls?.measureLateness(frame.sentAt) ?? 0;
    if (frame.seq > 0) this.#receiveMessages(frame, lateness);
    else this.#receiveEmpty(frame);
  }

  #receiveMessages(frame: Frame, lateness: number): void {
    expectValid(frame.seq === this.received + 1, 'sequence number');
    this.received = frame.seq;
    this.#receivedSinceAck += frame.textLength + frame.byteLength + FRAME_OVERHEAD;
    if (this.#ackIsDue()) this.#scheduleFlush();

    const messages = unpack(frame);
    const isLate = frame.maxLateness >= 0 && lateness >= frame.maxLateness;
    if (!this.#lateCalls?.hold(messages, isLate)) this.#options.deliver(messages);
  }

  #receiveEmpty({ seq, sentAt }: Frame): void {
    if (seq === EmptyFrame.Ping) {
      this.sendEmpty(EmptyFrame.Ack);
    } else if (seq === EmptyFrame.Sync) {
      this.flush();
      this.sendEmpty(EmptyFrame.Synced);
    } else if (seq === EmptyFrame.Synced && this.#lateCalls) {
      this.#lateCalls.synced(sentAt);
    } else {
      expectValid(seq === EmptyFrame.Ack, 'frame');
    }
  }

  #ackIsDue(): boolean {
    return this.#receivedSinceAck > Math.min(ACK_SIZE, this.#options.limits.bufferedBytes / 4);
  }

  /** Frees the frames up to `ack`. An old `ack` is valid, because a resent frame still carries its original one. */
  #acknowledge(ack: number): void {
    expectValid(ack <= this.#lastSeq, 'acknowledgement');
    for (let frame; (frame = this.#unacked.first) && frame.id <= ack;) {
      if (frame === this.#unwritten) this.#unwritten = frame.next;
      this.#unacked.remove(frame);
      this.#unackedSize -= frame.size;
      // The hub cannot reuse the buffer, because the frames of a broadcast share it.
      if (this.#options.inPage) recycle(frame.bytes);
    }
  }

  #scheduleFlush(): void {
    if (this.#flushIsScheduled) return;
    this.#flushIsScheduled = true;
    this.#options.scheduleFlush(this);
  }

  /** Numbers the frame that is being filled, and queues it for writing. */
  #finishFrame(): void {
    if (!this.#size) return;

    const id = ++this.#lastSeq;
    const frame = {
      id,
      text: `${this.#header(id)},${this.#maxLateness ?? -1}${this.#text}]`,
      bytes: this.#bytes && joinBytes(this.#bytes),
      size: this.#size + FRAME_OVERHEAD,
      previous: undefined,
      next: undefined,
    };
    this.#unacked.add(frame);
    this.#unwritten ??= frame;
    this.#unackedSize += frame.size;

    this.#text = '';
    this.#bytes = this.#maxLateness = undefined;
    this.#size = 0;
  }

  /** The start of a frame, which acknowledges everything that has arrived. Only the hub sends its time. */
  #header(seq: number): string {
    this.#receivedSinceAck = 0;
    return `[${seq},${this.received},${this.#options.inPage ? 0 : now()}`;
  }

  #write(): void {
    this.#finishFrame();
    for (let frame; this.#socket && (frame = this.#unwritten);) {
      this.#unwritten = frame.next;
      this.#socket.send(frame.text);
      if (frame.bytes) this.#socket.send(frame.bytes);
    }
  }
}

class LinkPort implements Port {
  readonly limits: WireLimits;
  readonly #link: Link;
  readonly #channel: number;

  constructor(link: Link, channel: number, limits: WireLimits) {
    this.#link = link;
    this.#channel = channel;
    this.limits = limits;
  }

  get backlog(): number {
    return this.#link.backlog;
  }

  post(packet: Packet): void {
    this.#link.post(this.#channel, packet);
  }
}
