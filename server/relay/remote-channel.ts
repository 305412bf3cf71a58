import { sizeOf, type Packet, type Port } from '../../shared/link/frame.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { OpenChannel, ChannelListener } from '../sessions/session.js';
import type { Mirror } from './mirror.js';
import { deliverySize, slackOf, type ChannelLoss, type Envelope, type Carrier } from './protocol.js';
import type { RemoteSession } from './remote-session.js';

/** A channel to a tab that another process holds. That process hears of it with the first message. */
export class RemoteChannel implements Port, OpenChannel {
  readonly limits: WireLimits;
  readonly session: RemoteSession;
  readonly port: Port = this;

  readonly #mirror: Mirror;
  readonly #end: ChannelListener;
  #wire: Carrier | undefined;
  #number = 0;
  #ended = false;
  /** What was posted and the host has yet to report on, and what it said that the tab has left to take. */
  #inTransit = 0;
  #tabBacklog = 0;
  /** What was read here since the host was last told. */
  #read = 0;

  constructor(mirror: Mirror, session: RemoteSession, end: ChannelListener) {
    this.#mirror = mirror;
    this.session = session;
    this.#end = end;
    this.limits = mirror.limits;
  }

  get backlog(): number {
    return this.#inTransit + this.#tabBacklog;
  }

  post(packet: Packet): void {
    const { text, value, bytes, maxLateness = null } = packet;
    const wire = this.#opened();
    // The value goes apart from its head, so that a batch can carry that of a broadcast once.
    const head = value === undefined ? null : text.slice(0, -value.length - 1);
    this.#inTransit += sizeOf(packet);
    wire?.send(['post', this.#number, head, maxLateness], value ?? text, bytes);
  }

  taken(size: number, tabBacklog: number): void {
    this.#inTransit -= size;
    this.#tabBacklog = tabBacklog;
  }

  /** Takes messages from the tab. It throws if they break the protocol. */
  deliver({ text, bytes }: Envelope, shares: number[]): void {
    const frame = { size: deliverySize(text, bytes), holders: 0 };
    this.#read += frame.size;
    if (this.#read > slackOf(this.limits)) {
      this.#wire?.send(['read', this.#number, this.#read]);
      this.#read = 0;
    }

    let offset = 0;
    const arrivals = (JSON.parse(text) as unknown[]).map((message, index) => {
      const length = shares[index];
      const share = length ? bytes?.subarray(offset, (offset += length)) : undefined;
      return { channel: this.#number, message, bytes: share, frame };
    });
    this.#end.receive(arrivals);
  }

  close(): void {
    this.#wire?.send(['close', this.#number]);
    this.drop();
  }

  lose(loss: ChannelLoss): void {
    this.drop();
    this.#end.lost(loss);
  }

  /** Ends it without a word to either side. */
  drop(): void {
    this.#ended = true;
    this.#wire = undefined;
    this.#mirror.channels.delete(this.#number);
    this.session.channels.delete(this);
  }

  #opened(): Carrier | undefined {
    if (this.#wire ?? this.#ended) return this.#wire;

    this.#wire = this.#mirror.wire;
    if (this.#wire) {
      this.#number = this.#mirror.nextNumber();
      this.#mirror.channels.set(this.#number, this);
      this.#wire.send(['open', this.#number, this.session.id]);
    } else {
      this.drop();
      // Not at once: the peer is in the middle of sending.
      queueMicrotask(() => this.#end.lost('CLUSTER_UNAVAILABLE'));
    }
    return this.#wire;
  }
}
