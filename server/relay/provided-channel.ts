import { ProtocolError } from '../../shared/errors.js';
import {
  joinBytes,
  maxFrameBytes,
  sizeOf,
  type Packet,
  type ReceivedMessage,
} from '../../shared/link/frame.js';
import type { BaseSession, Channel, ChannelListener, ChannelLoss } from '../sessions/session.js';
import { deliverySize, slackOf } from './protocol.js';
import type { Provider } from './provider.js';

function stringifyMessages(messages: ReceivedMessage[]): string {
  try {
    return JSON.stringify(messages.map(({ message }) => message));
  } catch {
    throw new ProtocolError('a message that is too deep or too long to relay');
  }
}

/** The provider's end of a channel between a tab and another process. It passes messages on without reading them. */
export class ProvidedChannel implements ChannelListener {
  readonly number: number;
  readonly session: BaseSession;

  readonly #provider: Provider;
  readonly #toTab: Channel;
  /** Bytes that were delivered to the mirror, and that it has not processed yet. */
  #unread = 0;
  /** Bytes posted since the last report of the backlog, and the tab's backlog in that report. */
  #taken = 0;
  #reported = 0;

  constructor(provider: Provider, number: number, session: BaseSession) {
    this.#provider = provider;
    this.number = number;
    this.session = session;
    this.#toTab = session.openChannel(this);
  }

  post(packet: Packet): void {
    this.#taken += sizeOf(packet);
    this.#provider.follow(this);
    this.#toTab.port.post(packet);
  }

  /** Tells the mirror the tab's backlog, if its own estimate is too far off. Returns whether to check again soon. */
  reportBacklog(): boolean {
    const slack = slackOf(this.#provider.limits);
    const { backlog } = this.#toTab.port;
    const believed = this.#taken + this.#reported;
    if (Math.abs(believed - backlog) > slack || (believed > slack && backlog <= slack)) {
      this.#provider.carrier.send(['taken', this.number, this.#taken, backlog]);
      this.#taken = 0;
      this.#reported = backlog;
    }
    return this.#taken + this.#reported > slack;
  }

  /** If the messages cannot be written out again, this throws, and so ends the session that sent them. */
  receive(messages: ReceivedMessage[]): void {
    const { carrier, limits } = this.#provider;
    if (this.#unread > 2 * (limits.bufferedBytes + maxFrameBytes(limits))) {
      this.lost('OVERLOADED');
      return;
    }

    // The backlog is reported first, so that a caller who gets a result also sees the room that has been freed.
    if (this.reportBacklog()) this.#provider.follow(this);

    const text = stringifyMessages(messages);
    const bytes = joinBytes(messages.flatMap((received) => received.bytes ?? []));
    this.#unread += deliverySize(text, bytes);
    carrier.send(
      ['deliver', this.number, messages.map((received) => received.bytes?.length ?? 0)],
      text,
      bytes,
    );
  }

  read(size: number): void {
    this.#unread -= size;
  }

  lost(loss: ChannelLoss): void {
    this.#provider.carrier.send(['lost', this.number, loss]);
    this.close();
  }

  close(): void {
    this.#toTab.close();
    this.#provider.forget(this);
  }
}
