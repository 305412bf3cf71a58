import { sizeOf, type Packet, type Port } from '../../shared/link/frame.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { Channel, ChannelListener, ChannelLoss } from '../sessions/session.js';
import type { Mirror } from './mirror.js';
import { deliverySize, slackOf, type Envelope, type Carrier } from './protocol.js';
import type { RemoteSession } from './remote-session.js';

/** A channel to a tab that another process holds. That process hears of it with the first message. */
export class RemoteChannel implements Port, Channel {
  readonly limits: WireLimits;
  readonly session: RemoteSession;
  readonly port: Port = this;

  readonly #mirror: Mirror;
  readonly #listener: ChannelListener;
  #carrier: Carrier | undefined;
  #number = 0;
  #ended = false;
  /** Bytes posted that the provider has not confirmed, and the tab's backlog as the provider last reported it. */
  #inTransit = 0;
  #tabBacklog = 0;
  /** Bytes processed here since the provider was last told. */
  #read = 0;

  constructor(mirror: Mirror, session: RemoteSession, listener: ChannelListener) {
    this.#mirror = mirror;
    this.session = session;
    this.#listener = listener;
    this.limits = mirror.limits;
  }

  get backlog(): number {
    return this.#inTransit + this.#tabBacklog;
  }

  post(packet: Packet): void {
    const { text, value, bytes, maxLateness = null } = packet;
    const carrier = this.#opened();
    // The value is sent separately from its head, so that a batch needs only one copy of a broadcast's arguments.
    const head = value === undefined ? null : text.slice(0, -value.length - 1);
    this.#inTransit += sizeOf(packet);
    carrier?.send(['post', this.#number, head, maxLateness], value ?? text, bytes);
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
      this.#carrier?.send(['read', this.#number, this.#read]);
      this.#read = 0;
    }

    let offset = 0;
    const messages = (JSON.parse(text) as unknown[]).map((message, index) => {
      const length = shares[index];
      const share = length ? bytes?.subarray(offset, (offset += length)) : undefined;
      return { channel: this.#number, message, bytes: share, frame };
    });
    this.#listener.receive(messages);
  }

  close(): void {
    this.#carrier?.send(['close', this.#number]);
    this.drop();
  }

  lose(loss: ChannelLoss): void {
    this.drop();
    this.#listener.lost(loss);
  }

  /** Ends the channel without telling either side. */
  drop(): void {
    this.#ended = true;
    this.#carrier = undefined;
    this.#mirror.channels.delete(this.#number);
    this.session.channels.delete(this);
  }

  #opened(): Carrier | undefined {
    if (this.#carrier ?? this.#ended) return this.#carrier;

    this.#carrier = this.#mirror.carrier;
    if (this.#carrier) {
      this.#number = this.#mirror.nextNumber();
      this.#mirror.channels.set(this.#number, this);
      this.#carrier.send(['open', this.#number, this.session.id]);
    } else {
      this.drop();
      // This is deferred because the peer is in the middle of sending.
      queueMicrotask(() => this.#listener.lost('CLUSTER_UNAVAILABLE'));
    }
    return this.#carrier;
  }
}
