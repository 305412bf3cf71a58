// A frame is one JSON text: [seq, ack, sentAt, maxLateness, channel, byteLength, message, channel, byteLength, …].
// If its messages have bytes, these follow as binary, joined in the same order.

import { expectValid } from '../errors.js';
import { json } from '../json.js';
import type { WireLimits } from '../protocol.js';

/** A message that is ready to be sent. */
export interface Packet {
  /** The message as JSON. */
  text: string;
  /** The end of `text`, but for its closing bracket: the value. All packets of a broadcast have the same. */
  value?: string;
  bytes?: Uint8Array | undefined;
  /** For a call that may be withdrawn: how many milliseconds late it may arrive and still start unchecked. */
  maxLateness?: number | undefined;
}

/** A peer's way to the far end: one channel of a link, here or in another process. */
export interface Port {
  readonly limits: WireLimits;
  /** How many bytes the far end has yet to take. */
  readonly backlog: number;
  post(packet: Packet): void;
}

/** A message as it arrived. */
export interface ReceivedMessage {
  channel: number;
  message: unknown;
  bytes: Uint8Array | undefined;
  /** The frame that it came in. Its size is what keeping any of its messages is taken to cost. */
  frame: { size: number; holders: number };
}

/** In place of a sequence number, these mark frames that are not counted and never sent again. */
export const EmptyFrame = { Ack: 0, Ping: -1, Sync: -2, Synced: -3 } as const;

/** A frame is closed once it holds this many characters and bytes. Only a single message makes a larger one. */
export const FRAME_SIZE = 1 << 20;

/** A parsed frame, whose `body` is known to be whole triples. */
export interface Frame {
  seq: number;
  ack: number;
  sentAt: number;
  /** Negative when nothing in the frame can be withdrawn. */
  maxLateness: number;
  body: unknown[];
  textLength: number;
  byteLength: number;
  /** Set once they have followed. */
  bytes: Uint8Array | undefined;
}

const HEADER = 4;

/** Whether something off the wire is a whole number, zero or more. */
export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** What a packet adds to a buffer. */
export function sizeOf(packet: Packet): number {
  return packet.text.length + (packet.bytes?.length ?? 0);
}

export function parseFrame(text: string): Frame {
  const body = json.parse(text);
  expectValid(Array.isArray(body) && body.length % 3 === 1 && body.length >= HEADER, 'frame');
  const [seq, ack, sentAt, maxLateness] = body as unknown[];
  expectValid(
    Number.isSafeInteger(seq) &&
      isCount(ack) &&
      typeof sentAt === 'number' &&
      typeof maxLateness === 'number',
    'frame',
  );

  let byteLength = 0;
  for (let index = HEADER; index < body.length; index += 3) {
    const length: unknown = body[index + 1];
    expectValid(isCount(body[index]) && isCount(length), 'frame');
    byteLength += length;
  }
  return {
    seq: seq as number,
    ack,
    sentAt,
    maxLateness,
    body,
    textLength: text.length,
    byteLength,
    bytes: undefined,
  };
}

/** A frame's messages, each with its share of the bytes. */
export function unpack({ body, textLength, byteLength, bytes }: Frame): ReceivedMessage[] {
  const arrivals = new Array<ReceivedMessage>((body.length - HEADER) / 3);
  const frame = { size: textLength + byteLength, holders: 0 };
  for (let index = HEADER, offset = 0; index < body.length; index += 3) {
    const length = body[index + 1] as number;
    const share = length ? bytes?.subarray(offset, (offset += length)) : undefined;
    arrivals[(index - HEADER) / 3] = {
      channel: body[index] as number,
      message: body[index + 2],
      bytes: share,
      frame,
    };
  }
  return arrivals;
}

/** Sorts messages by channel. Within a channel they keep their order. */
export function byChannel(arrivals: ReceivedMessage[]): Map<number, ReceivedMessage[]> {
  const channels = new Map<number, ReceivedMessage[]>();
  for (const arrival of arrivals) {
    const messages = channels.get(arrival.channel);
    if (messages) messages.push(arrival);
    else channels.set(arrival.channel, [arrival]);
  }
  return channels;
}

/** The parts as one array. A single part is not copied. */
export function joinBytes(parts: Uint8Array[]): Uint8Array | undefined {
  if (parts.length < 2) return parts[0];

  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
