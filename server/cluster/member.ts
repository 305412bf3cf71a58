import type { CloseReason } from '../../shared/errors.js';
import { readBatch } from '../relay/batch.js';
import { Mirror } from '../relay/mirror.js';
import type { RelayMessage, Carrier } from '../relay/protocol.js';
import { Relay } from '../relay/relay.js';
import type { ClusterNode } from './node.js';
import type { Status } from './datagram.js';
import { Stream, type Piece } from './stream.js';

/** The recipient of a batch. It is one stream and not just a node, so that no message is sent in a later epoch. */
export interface Recipient {
  /** Made of the node's name and the epoch, since one batch may have parts for two epochs of one node. */
  readonly name: string;
  readonly stream: Stream;
}

/** Another node, as this one knows it. Its mirror lasts for as long as it does, and its relay for one epoch. */
export class Member {
  readonly name: string;
  stream: Stream;
  /** Set once both nodes have agreed on the epoch. */
  relay: Relay | undefined;
  silentBeats = 0;

  readonly #node: ClusterNode;
  readonly #mirror: Mirror;

  constructor(node: ClusterNode, name: string, epoch: number) {
    this.#node = node;
    this.name = name;
    this.stream = new Stream(epoch, () => node.memberCount);
    this.#mirror = new Mirror(node.directory, () => node.listed(name));
  }

  /** It throws if the other node breaks the protocol. */
  receive(status: Status, piece: Piece | undefined): void {
    const [epoch] = status;
    if (epoch < this.stream.epoch) return;
    if (epoch > this.stream.epoch) this.startOver(epoch);

    const { directory, name } = this.#node;
    this.relay ??= new Relay(directory, this.#carrier(), { offers: 'own', mirror: this.#mirror });
    const batch = this.stream.receive(status, piece);
    if (batch) this.relay.receive(readBatch(batch, recipientName(name, epoch)));
  }

  /** Drops the stream and starts a new one. Calls in flight fail here, and on the other node once it sees the new epoch. */
  startOver(epoch: number): void {
    this.stream = new Stream(epoch, () => this.#node.memberCount);
    this.relay?.close(false);
    this.relay = undefined;
    this.#mirror.cutOff();
  }

  /** Ends its sessions in this process. */
  forgetSessions(reason: CloseReason): void {
    this.#mirror.close(reason);
  }

  close(reason: 'shutdown' | 'unreachable'): void {
    this.relay?.close(reason === 'shutdown');
    this.forgetSessions(reason);
  }

  #carrier(): Carrier {
    const { name, stream } = this;
    const { batcher } = this.#node;
    const recipient = { name: recipientName(name, stream.epoch), stream };
    return {
      send: (message: RelayMessage, text?: string, bytes?: Uint8Array): void => {
        if (stream === this.stream) batcher.add(recipient, message, text, bytes);
      },
      get backlog(): number {
        return stream.backlog;
      },
    };
  }
}

function recipientName(nodeName: string, epoch: number): string {
  return `${nodeName}:${epoch}`;
}
