import { IN_AGENT } from '../build.js';
import { recycle } from '../codec/spare.js';
import { ProtocolError, expect } from '../errors.js';
import type { WireLimits } from '../protocol.js';
import { Assembler } from './assembler.js';
import {
  FRAME_SIZE,
  Signal,
  isCount,
  joinBytes,
  unpack,
  type Arrival,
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
export interface LinkOwner {
  deliver(arrivals: Arrival[]): void;
}

/** A frame that is kept until the far end acknowledges it. */
interface SentFrame {
  /** Its text after the acknowledgement, which is the one part that changes when it is sent again. */
  tail: string;
  bytes: Uint8Array | undefined;
  size: number;
}

/** What keeping a frame costs beyond its content. */
const FRAME_OVERHEAD = 64;

/**
 * Joined strings are trees of their parts until something reads them. Reading this much at a time lets the parts
 * die young, where thousands of calls in one tick would have the collector copy them all.
 */
const RECENT_TEXT = 2048;

/** After this much, an acknowledgement does not wait for another frame to ride on. */
const ACK_SIZE = 1 << 16;

/** An answer that takes longer than this may have been held up, and then says little about the present. */
export const PROMPT = 250;

/** The largest WebSocket message that a link with these limits sends. A character takes up to three bytes. */
export function maxFrameBytes(limits: WireLimits): number {
  return Math.max(limits.messageBytes, 3 * FRAME_SIZE) + 1024;
}

/**
 * An ordered stream of messages that outlives its sockets. All that is posted in one tick leaves as one numbered
 * frame, which is sent again on the next socket unless it was acknowledged.
 */
export class Link {
  /** The number of the last frame that arrived. */
  received = 0;

  readonly #settings: LinkSettings;
  readonly #owner: LinkOwner;
  #socket: Socket | undefined;
  #assembler: Assembler | undefined;

  // The frame being filled.
  #text = '';
  #recentText = '';
  #bytes: Uint8Array[] = [];
  #size = 0;
  #patience = Infinity;
  #scheduled = false;

  /** Frames `#acked + 1` and up. The first `#written` of them have gone to the current socket. */
  readonly #unacked: SentFrame[] = [];
  #acked = 0;
  #written = 0;
  #unackedSize = 0;
  /** How much has arrived since the last acknowledgement left. */
  #owed = 0;

  /** Our clock less the far end's, as the fastest frame showed it. */
  #clockOffset = Infinity;
  /** Late messages, kept back until the far end confirms that no withdrawal is still on its way. */
  #held: Arrival[] | undefined;
  /** The time by which that confirmation must arrive, or be asked for again. */
  #syncBy = 0;
  #syncTime = PROMPT;

  constructor(settings: LinkSettings, owner: LinkOwner) {
    this.#settings = settings;
    this.#owner = owner;
  }

  /** How much the far end has yet to take. One that acknowledges without reading shows in the socket. */
  get backlog(): number {
    return this.#size + Math.max(this.#unackedSize, this.#socket?.bufferedAmount ?? 0);
  }

  /** One channel of this link, for a peer to talk through. */
  port(channel: number): Port {
    return new LinkPort(this, channel, this.#settings.limits);
  }

  post(channel: number, packet: Packet): void {
    const text = `,${channel},${packet.bytes?.length ?? 0},${packet.text}`;
    const size = text.length + (packet.bytes?.length ?? 0);
    if (this.#size + size > FRAME_SIZE) this.#seal();

    this.#recentText += text;
    if (this.#recentText.length > RECENT_TEXT && this.#recentText.charCodeAt(0)) {
      this.#text += this.#recentText;
      this.#recentText = '';
    }
    if (packet.bytes?.length) this.#bytes.push(packet.bytes);
    this.#size += size;
    this.#patience = Math.min(this.#patience, packet.patience ?? Infinity);
    this.#schedule();
  }

  /** Sends what was posted. */
  flush(): void {
    this.#scheduled = false;
    this.#seal();
    if (!this.#socket) return;

    while (this.#written < this.#unacked.length) {
      const { tail, bytes } = this.#unacked[this.#written++] as SentFrame;
      this.#write(this.#acked + this.#written, tail, bytes);
    }
    if (this.#ackIsDue()) this.signal(Signal.Ack);
  }

  /** Sends an empty frame. The far end answers a `Ping` with an `Ack`. */
  signal(kind: (typeof Signal)[keyof typeof Signal]): void {
    this.#write(kind, `${Date.now()},-1]`, undefined);
  }

  /** Whether the far end has acknowledged more than `acked` frames, so that a word of just that many is old. */
  isPast(acked: number): boolean {
    return acked < this.#acked;
  }

  /** Carries on over a new socket. The far end has everything up to frame `acked`, and a clock `clockOffset` behind ours. */
  attach(socket: Socket, acked: number, clockOffset = Infinity): void {
    this.#acknowledge(acked);
    this.#socket = socket;
    this.#assembler = new Assembler(
      IN_AGENT || this.#settings.catchesUp ? Infinity : maxFrameBytes(this.#settings.limits),
    );
    this.#written = 0;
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
    this.#acknowledge(this.#acked + this.#unacked.length);
  }

  /** Takes one WebSocket message. It throws if the far end broke the protocol. */
  receive(data: string | Uint8Array): void {
    const whole = this.#assembler?.add(data);
    if (!whole) return;

    const [frame, bytes] = whole;
    this.#acknowledge(frame.ack);
    this.#clockOffset = Math.min(this.#clockOffset, Date.now() - frame.sentAt);
    if (frame.seq > 0) this.#accept(frame, bytes);
    else this.#obey(frame);
  }

  #accept(frame: Frame, bytes: Uint8Array | undefined): void {
    if (frame.seq !== ++this.received) throw new ProtocolError('malformed sequence number');
    this.#owed += frame.textLength + frame.byteLength + FRAME_OVERHEAD;
    if (this.#ackIsDue()) this.#schedule();

    const lateness = Date.now() - frame.sentAt - this.#clockOffset;
    if (
      (IN_AGENT || this.#settings.catchesUp) &&
      !this.#held &&
      frame.patience >= 0 &&
      lateness >= frame.patience
    ) {
      this.#held = [];
      this.#sync(PROMPT);
    }

    const arrivals = this.#held ?? [];
    unpack(frame, bytes, arrivals);
    if (!this.#held) this.#owner.deliver(arrivals);
  }

  #obey(frame: Frame): void {
    if (frame.seq === Signal.Ping) {
      this.signal(Signal.Ack);
    } else if (!IN_AGENT && frame.seq === Signal.Sync) {
      this.flush();
      this.signal(Signal.Synced);
    } else if (frame.seq === Signal.Synced && this.#held) {
      if (Date.now() > this.#syncBy) {
        // The page may have slept since it asked. Each try allows more time, since the way may just be slow.
        this.#sync(4 * this.#syncTime);
        return;
      }

      const held = this.#held;
      this.#held = undefined;
      // Perhaps nothing was late, and a clock was set instead.
      this.#clockOffset = Date.now() - frame.sentAt;
      this.#owner.deliver(held);
    } else {
      expect(frame.seq === Signal.Ack, 'frame');
    }
  }

  #sync(time: number): void {
    this.#syncBy = Date.now() + (this.#syncTime = time);
    this.signal(Signal.Sync);
  }

  #ackIsDue(): boolean {
    return this.#owed > Math.min(ACK_SIZE, this.#settings.limits.bufferedBytes / 4);
  }

  #acknowledge(ack: number): void {
    const count = ack - this.#acked;
    expect(isCount(count) && count <= this.#unacked.length, 'acknowledgement');
    if (!count) return;

    for (const frame of this.#unacked.splice(0, count)) {
      this.#unackedSize -= frame.size;
      // On a server, the frames of a broadcast share their bytes.
      if (IN_AGENT) recycle(frame.bytes);
    }
    this.#acked = ack;
    this.#written = Math.max(0, this.#written - count);
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#settings.schedule(this);
  }

  #seal(): void {
    if (!this.#size) return;

    const patience = this.#patience === Infinity ? -1 : this.#patience;
    const tail = `${Date.now()},${patience}${this.#text}${this.#recentText}]`;
    const size = this.#size + FRAME_OVERHEAD;
    this.#unacked.push({ tail, bytes: joinBytes(this.#bytes), size });
    this.#unackedSize += size;

    this.#text = this.#recentText = '';
    if (this.#bytes.length) this.#bytes = [];
    this.#size = 0;
    this.#patience = Infinity;
  }

  #write(seq: number, tail: string, bytes: Uint8Array | undefined): void {
    const socket = this.#socket;
    if (!socket) return;

    this.#owed = 0;
    socket.send(`[${seq},${this.received},${tail}`);
    if (bytes) socket.send(bytes);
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
