// A batch is the length of its header in four bytes, the header as JSON, and the attachments one after another.
// An attachment that many messages carry, such as the value of a broadcast, is there once.

import { now } from '../../shared/clock.js';
import { expectValid } from '../../shared/errors.js';
import type { Envelope, RelayMessage } from './protocol.js';

type Attachment = string | Uint8Array;

/** A message as the header has it. An index of -1 stands for no attachment. */
type Line = [message: RelayMessage, sentAt: number, text: number, bytes: number];
type Header = [sizes: number[], sections: [recipient: string, Line[]][]];

const PREFIX = 4;
/** A batch of this size is sent without waiting for the end of the turn. */
const FULL = 256 << 20;

/** Batches the messages of one turn of the event loop. Recipients that need the same attachment get one batch together. */
export class Batcher<R extends { readonly name: string }> {
  readonly #emit: (batch: Buffer, recipients: R[]) => void;
  #sections = new Map<R, Envelope[]>();
  /** The first recipient of each attachment. */
  readonly #firstTo = new Map<Attachment, R>();
  #sharing = new Set<R>();
  #size = 0;
  #due: NodeJS.Immediate | undefined;

  constructor(emit: (batch: Buffer, recipients: R[]) => void) {
    this.#emit = emit;
  }

  add(recipient: R, message: RelayMessage, text = '', bytes?: Uint8Array): void {
    if (this.#size > FULL && !this.#firstTo.has(text)) this.flush();
    if (text) this.#countAttachment(text, recipient);
    if (bytes) this.#countAttachment(bytes, recipient);

    const envelope = { message, text, bytes, sentAt: now() };
    const section = this.#sections.get(recipient);
    if (section) section.push(envelope);
    else this.#sections.set(recipient, [envelope]);
    this.#due ??= setImmediate(() => this.flush());
  }

  flush(): void {
    const sections = [...this.#sections];
    const sharing = this.#sharing;
    clearImmediate(this.#due);
    this.#due = undefined;
    this.#sections = new Map();
    this.#sharing = new Set();
    this.#firstTo.clear();
    this.#size = 0;

    const together = sections.filter(([recipient]) => sharing.has(recipient));
    if (together.length) this.#emit(writeBatch(together), [...sharing]);
    for (const section of sections)
      if (!sharing.has(section[0])) this.#emit(writeBatch([section]), [section[0]]);
  }

  #countAttachment(attachment: Attachment, recipient: R): void {
    const first = this.#firstTo.get(attachment);
    if (!first) {
      this.#firstTo.set(attachment, recipient);
      this.#size += attachment.length;
    } else if (first !== recipient) {
      this.#sharing.add(first).add(recipient);
    }
  }
}

function writeBatch(sections: [{ name: string }, Envelope[]][]): Buffer {
  const indexes = new Map<Attachment, number>();
  const indexOf = (attachment: Attachment | undefined): number => {
    if (!attachment) return -1;
    if (!indexes.has(attachment)) indexes.set(attachment, indexes.size);
    return indexes.get(attachment) as number;
  };
  const lineOf = ({ message, sentAt, text, bytes }: Envelope): Line => [
    message,
    sentAt,
    indexOf(text),
    indexOf(bytes),
  ];

  const lines: Header[1] = sections.map(([{ name }, envelopes]) => [name, envelopes.map(lineOf)]);
  const parts = [...indexes.keys()].map((part) => (typeof part === 'string' ? Buffer.from(part) : part));
  const header = Buffer.from(JSON.stringify([parts.map(({ length }) => length), lines] satisfies Header));
  const prefix = Buffer.alloc(PREFIX);
  prefix.writeUInt32BE(header.length);
  return Buffer.concat([prefix, header, ...parts]);
}

/** Reads the messages that a batch has for `recipient`. An attachment that several of them share is decoded once. */
export function readBatch(batch: Buffer, recipient: string): Envelope[] {
  let offset = PREFIX + batch.readUInt32BE();
  const [sizes, sections] = JSON.parse(batch.toString('utf8', PREFIX, offset)) as Header;
  const parts = sizes.map((size) => batch.subarray(offset, (offset += size)));
  expectValid(offset === batch.length, 'batch');

  const texts: (string | undefined)[] = [];
  const lines = sections.find(([name]) => name === recipient)?.[1] ?? [];
  return lines.map(([message, sentAt, text, bytes]) => ({
    message,
    sentAt,
    text: text < 0 ? '' : (texts[text] ??= (parts[text] as Buffer).toString()),
    bytes: bytes < 0 ? undefined : parts[bytes],
  }));
}
