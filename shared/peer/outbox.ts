import type { Serialized } from '../codec/serialize.js';
import { TabwireError } from '../errors.js';
import { joinBytes, type Packet, type Port } from '../link/frame.js';
import type { MessageBuilder } from './message-builder.js';

/** What the outbox needs to know of a call or a result. */
export interface Delivery {
  readonly maxLateness?: number | undefined;
  /** Whether the call was cancelled while its blobs were being read. */
  readonly cancelled?: boolean;
  /** Called if a blob in the message cannot be read. The packet that this returns is sent in place of the message. */
  unreadable(error: TabwireError): Packet | undefined;
}

/** Posts a peer's messages in order, although a message with a blob has to wait until that is read. */
export class Outbox {
  readonly #port: Port;
  #queue: Promise<void> | undefined;
  #queued = 0;
  #closed = false;

  constructor(port: Port) {
    this.#port = port;
  }

  /** Throws if so much is waiting for the far end that no further call or result may be sent. */
  assertRoom(): void {
    const { backlog, limits } = this.#port;
    if (backlog + this.#queued < limits.bufferedBytes) return;
    throw new TabwireError(
      'OVERLOADED',
      `Over ${limits.bufferedBytes} bytes wait for the far end to read them. Send less at once, or raise limits.bufferedBytes.`,
    );
  }

  post(packet: Packet): void {
    if (this.#queue) this.#enqueue(packet.text.length, () => packet);
    else if (!this.#closed) this.#port.post(packet);
  }

  send(head: string, message: MessageBuilder, delivery?: Delivery): void {
    const { text, bytes, size } = message.body as Serialized;
    const packet: Packet = {
      text: `[${head},${text}]`,
      value: text,
      bytes: undefined,
      maxLateness: delivery?.maxLateness,
    };

    if (!this.#queue && bytes.every(isRead)) {
      packet.bytes = joinBytes(bytes);
      this.post(packet);
      return;
    }

    this.#enqueue(size, async () => {
      let replacement: Packet | undefined;
      try {
        packet.bytes = joinBytes(await Promise.all(bytes.map(read)));
        if (!delivery?.cancelled) return packet;
      } catch (cause) {
        const problem = 'A file in the value could not be read. It may have been changed or removed.';
        replacement = delivery?.unreadable(new TabwireError('NOT_SERIALIZABLE', problem, { cause }));
      }
      message.discard();
      return replacement;
    });
  }

  close(): void {
    this.#closed = true;
  }

  #enqueue(size: number, prepare: () => Packet | Promise<Packet | undefined>): void {
    this.#queued += size;
    const turn = (this.#queue ?? Promise.resolve()).then(prepare).then((packet) => {
      this.#queued -= size;
      if (this.#queue === turn) this.#queue = undefined;
      if (packet && !this.#closed) this.#port.post(packet);
    });
    this.#queue = turn;
  }
}

function isRead(part: Uint8Array | Blob): part is Uint8Array {
  return part instanceof Uint8Array;
}

async function read(part: Uint8Array | Blob): Promise<Uint8Array> {
  return isRead(part) ? part : new Uint8Array(await part.arrayBuffer());
}
