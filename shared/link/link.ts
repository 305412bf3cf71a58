import { IN_AGENT } from '../build.js';
import { now } from '../clock.js';
import { recycle } from '../codec/spare.js';
import { ProtocolError, expectValid } from '../errors.js';
import type { WireLimits } from '../protocol.js';
import { IdQueue, type QueueEntry } from '../id-queue.js';
import { Assembler } from './assembler.js';
import {
  FRAME_SIZE,
  EmptyFrame,
  joinBytes,
  unpack,
  type ReceivedMessage,
  type Frame,
  type Packet,
  type Port,
} from './frame.js';

/** All that a link needs of a socket. What arrives on it is passed to {@link Link.receive}. */
export interface Socket {
  /** It may cut large data into pieces, which the far end's link puts together. */
  send(data: string | Uint8Array): void;
  /** Bytes that were sent and have not left yet. */
  readonly bufferedAmount: number;
}

/** The same for every link at one end. */
export interface LinkSettings {
  readonly limits: WireLimits;
  /** Whether to check with the far end before delivering late calls. A page does. */
  readonly catchesUp: boolean;
  /** Arranges for `link.flush()` once the current tick's work is done. */
  schedule(link: Link): void;
}

/** Takes what a link delivers: each message once, and in order. */
export interface LinkListener {
  deliver(arrivals: ReceivedMessage[]): void;
}

/** A frame that is kept until the far end acknowledges it. */
interface SentFrame extends QueueEntry<SentFrame> {
  text: string;
  bytes: Uint8Array | undefined;
  size: number;
}

/** What keeping a frame costs beyond its content. */
const FRAME_OVERHEAD = 64;

/** A hub lets this much go before its tick is over, so that the page works on it while more calls are made. */
const HEAD_START = 1 << 14;

/** After this much, an acknowledgement does not wait for another frame to ride on. */
const ACK_SIZE = 1 << 16;

/** An answer that takes longer than this may have been held up, and then says little about the present. */
export const PROMPT = 250;

/** The largest WebSocket message that a link with these limits sends. A character takes up to three bytes. */
export function maxFrameBytes(limits: WireLimits): number {
  return Math.max(limits.messageBytes, 3 * FRAME_SIZE) + 1024;
}

/**
 * An ordered stream of messages that outlives its sockets. What is posted in one tick leaves as one numbered
 * frame, or as a few if it is much. A frame is sent again on the next socket unless it was acknowledged.
 */
export class Link {
  /** The number of the last frame that arrived. */
  received = 0;

  readonly #settings: LinkSettings;
  readonly #owner: LinkListener;
  #socket: Socket | undefined;
  /** Set while a frame has begun to arrive. */
  #assembler: Assembler | undefined;

  // The frame being filled.
  #text = '';
  #bytes: Uint8Array[] | undefined;
  #size = 0;
  #maxLateness: number | undefined;
  #scheduled = false;

  readonly #unacked = new IdQueue<SentFrame>();
  /** The first of them that has not gone to the current socket. */
  #unwritten: SentFrame | undefined;
  /** The number of the last frame that was made. */
  #sealed = 0;
  #unackedSize = 0;
  /** How much has arrived since the last acknowledgement left. */
  #owed = 0;

  /** Our clock less the far end's, as the fastest frame showed it. */
  #clockOffset: number | undefined;
  /** Late messages, kept back until the far end confirms that no withdrawal is still on its way. */
  #held: ReceivedMessage[][] | undefined;
  /** The time by which that confirmation must arrive, or be asked for again. */
  #syncBy = 0;
  #syncTime = PROMPT;

  constructor(settings: LinkSettings, owner: LinkListener) {
    this.#settings = settings;
    this.#owner = owner;
  }

  /** How much the far end has yet to take. One that acknowledges without reading shows in the socket. */
  get backlog(): number {
    return this.#size + Math.max(this.#unackedSize, this.#socket?.bufferedAmount ?? 0);
  }

  /** How many bytes the far end has announced and not yet sent. */
  get expectedBytes(): number {
    return this.#assembler?.missing ?? 0;
  }

  /** A call that may be withdrawn within this tick waits for its end, and so does all that follows it. */
  get mayLeaveEarly(): boolean {
    return !this.#unwritten && (this.#maxLateness ?? PROMPT) >= PROMPT;
  }

  /** One channel of this link, for a peer to talk through. */
  port(channel: number): Port {
    return new LinkPort(this, channel, this.#settings.limits);
  }

  post(channel: number, packet: Packet): void {
    const text = `,${channel},${packet.bytes?.length ?? 0},${packet.text}`;
    const size = text.length + (packet.bytes?.length ?? 0);
    if (this.#size + size > FRAME_SIZE) this.#seal();

    this.#text += text;
    if (packet.bytes?.length) (this.#bytes ??= []).push(packet.bytes);
    this.#size += size;
    this.#schedule();
    if (IN_AGENT || this.#settings.catchesUp) return;

    const { maxLateness } = packet;
    if (maxLateness !== undefined)
      this.#maxLateness = Math.min(maxLateness, this.#maxLateness ?? maxLateness);
    if (this.#size > HEAD_START && this.mayLeaveEarly) this.#send();
  }

  /** Sends what was posted. */
  flush(): void {
    this.#scheduled = false;
    this.#send();
    if (this.#ackIsDue()) this.sendEmpty(EmptyFrame.Ack);
  }

  /** Sends an empty frame. The far end answers a `Ping` with an `Ack`. */
  sendEmpty(kind: (typeof EmptyFrame)[keyof typeof EmptyFrame]): void {
    this.#socket?.send(`${this.#head(kind)},-1]`);
  }

  /** Whether the far end has acknowledged more than `acked` frames, so that a word of just that many is old. */
  isPast(acked: number): boolean {
    return acked < this.#sealed - this.#unacked.size;
  }

  /** Carries on over a new socket. The far end has everything up to frame `acked`, and a clock `clockOffset` behind ours. */
  attach(socket: Socket, acked: number, clockOffset?: number): void {
    this.#acknowledge(acked);
    this.#socket = socket;
    this.#assembler = undefined;
    this.#unwritten = this.#unacked.first;
    this.#clockOffset = clockOffset;
    this.flush();
    if (this.#held) this.#sync(PROMPT);
  }

  /** Lets go of the socket. What is posted from now on waits for the next. */
  detach(): void {
    this.#socket = this.#assembler = undefined;
  }

  /** Drops what was never acknowledged, since whoever holds an ended session holds its link. */
  close(): void {
    this.detach();
    this.#seal();
    this.#acknowledge(this.#sealed);
  }

  /** Takes one WebSocket message. It throws if the far end broke the protocol. */
  receive(data: string | Uint8Array): void {
    if (!this.#socket) return;
    const isPage = IN_AGENT || this.#settings.catchesUp;
    const assembler = this.#assembler ?? new Assembler();
    const frame = assembler.add(data, isPage ? Infinity : maxFrameBytes(this.#settings.limits));
    this.#assembler = frame ? undefined : assembler;
    if (!frame) return;

    this.#acknowledge(frame.ack);
    if (isPage) this.#checkAge(frame);
    if (frame.seq > 0) this.#accept(frame);
    else this.#obey(frame);
  }

  #checkAge({ sentAt, maxLateness }: Frame): void {
    const age = now() - sentAt;
    this.#clockOffset = Math.min(age, this.#clockOffset ?? age);
    if (!this.#held && maxLateness >= 0 && age - this.#clockOffset >= maxLateness) {
      this.#held = [];
      this.#sync(PROMPT);
    }
  }

  #accept(frame: Frame): void {
    if (frame.seq !== ++this.received) throw new ProtocolError('malformed sequence number');
    this.#owed += frame.textLength + frame.byteLength + FRAME_OVERHEAD;
    if (this.#ackIsDue()) this.#schedule();

    const arrivals = unpack(frame);
    if (this.#held) this.#held.push(arrivals);
    else this.#owner.deliver(arrivals);
  }

  #obey(frame: Frame): void {
    if (frame.seq === EmptyFrame.Ping) {
      this.sendEmpty(EmptyFrame.Ack);
    } else if (!IN_AGENT && frame.seq === EmptyFrame.Sync) {
      this.flush();
      this.sendEmpty(EmptyFrame.Synced);
    } else if (frame.seq === EmptyFrame.Synced && this.#held) {
      if (now() > this.#syncBy) {
        // The page may have slept since it asked. Each try allows more time, since the way may just be slow.
        this.#sync(4 * this.#syncTime);
        return;
      }

      const held = this.#held;
      this.#held = undefined;
      // Perhaps nothing was late, and a clock was set instead.
      this.#clockOffset = now() - frame.sentAt;
      this.#owner.deliver(held.flat());
    } else {
      expectValid(frame.seq === EmptyFrame.Ack, 'frame');
    }
  }

  #sync(time: number): void {
    this.#syncBy = now() + (this.#syncTime = time);
    this.sendEmpty(EmptyFrame.Sync);
  }

  #ackIsDue(): boolean {
    return this.#owed > Math.min(ACK_SIZE, this.#settings.limits.bufferedBytes / 4);
  }

  /** An old acknowledgement is no news: a frame that is sent again has the one that it was made with. */
  #acknowledge(ack: number): void {
    expectValid(ack <= this.#sealed, 'acknowledgement');
    for (let frame; (frame = this.#unacked.first) && frame.id <= ack;) {
      if (frame === this.#unwritten) this.#unwritten = frame.next;
      this.#unacked.remove(frame);
      this.#unackedSize -= frame.size;
      // On a server, the frames of a broadcast share their bytes.
      if (IN_AGENT) recycle(frame.bytes);
    }
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#settings.schedule(this);
  }

  #seal(): void {
    if (!this.#size) return;

    const id = ++this.#sealed;
    const frame = {
      id,
      text: `${this.#head(id)},${this.#maxLateness ?? -1}${this.#text}]`,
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

  /** Starts a frame, which acknowledges all that has arrived. Only a page looks at the time in it. */
  #head(seq: number): string {
    this.#owed = 0;
    return `[${seq},${this.received},${IN_AGENT || this.#settings.catchesUp ? 0 : now()}`;
  }

  #send(): void {
    this.#seal();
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
