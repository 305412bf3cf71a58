import { joinBytes, sizeOf, type ReceivedMessage, type Packet } from '../../shared/link/frame.js';
import { maxFrameBytes } from '../../shared/link/link.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { BaseSession, OpenChannel, ChannelListener } from '../sessions/session.js';
import { deliverySize, slackOf, type ChannelLoss, type Carrier } from './protocol.js';

/** What a hosted channel needs of its host. */
export interface ChannelHost {
  readonly wire: Carrier;
  readonly limits: WireLimits;
  /** Calls the channel's `report` soon, and again for as long as that asks for it. */
  follow(channel: ProvidedChannel): void;
  forget(channel: ProvidedChannel): void;
}

/** The host's end of a channel between a tab and another process. It passes messages on without reading them. */
export class ProvidedChannel implements ChannelListener {
  readonly number: number;
  readonly session: BaseSession;

  readonly #host: ChannelHost;
  readonly #toTab: OpenChannel;
  /** What was delivered, and the mirror has yet to read. */
  #unread = 0;
  /** What was posted since the last report, and the tab's backlog in that report. */
  #taken = 0;
  #reported = 0;

  constructor(host: ChannelHost, number: number, session: BaseSession) {
    this.#host = host;
    this.number = number;
    this.session = session;
    this.#toTab = session.openChannel(this);
  }

  post(packet: Packet): void {
    this.#taken += sizeOf(packet);
    this.#host.follow(this);
    this.#toTab.port.post(packet);
  }

  /** Keeps the mirror's idea of the tab's backlog close to the truth. Returns whether to do so again soon. */
  report(): boolean {
    const slack = slackOf(this.#host.limits);
    const { backlog } = this.#toTab.port;
    const believed = this.#taken + this.#reported;
    if (Math.abs(believed - backlog) > slack || (believed > slack && backlog <= slack)) {
      this.#host.wire.send(['taken', this.number, this.#taken, backlog]);
      this.#taken = 0;
      this.#reported = backlog;
    }
    return this.#taken + this.#reported > slack;
  }

  /** If the messages cannot be written out again, this throws, and so ends the session that sent them. */
  receive(arrivals: ReceivedMessage[]): void {
    const { wire, limits } = this.#host;
    if (this.#unread > 2 * (limits.bufferedBytes + maxFrameBytes(limits))) {
      this.lost('OVERLOADED');
      return;
    }

    // The tab's acknowledgement came with this, and whoever awaits a result must find the room that it has made.
    if (this.report()) this.#host.follow(this);

    const text = JSON.stringify(arrivals.map(({ message }) => message));
    const bytes = joinBytes(arrivals.flatMap((arrival) => arrival.bytes ?? []));
    this.#unread += deliverySize(text, bytes);
    wire.send(['deliver', this.number, arrivals.map((arrival) => arrival.bytes?.length ?? 0)], text, bytes);
  }

  read(size: number): void {
    this.#unread -= size;
  }

  lost(loss: ChannelLoss): void {
    this.#host.wire.send(['lost', this.number, loss]);
    this.close();
  }

  close(): void {
    this.#toTab.close();
    this.#host.forget(this);
  }
}
