// A frame is one JSON text: [seq, ack, sentAt, maxLateness, channel, byteLength, message, channel, byteLength, …].
// If its messages have bytes, these follow as binary, joined in the same order.

import { ProtocolError, expectValid } from '../errors.js';
import type { WireLimits } from '../protocol.js';

/** A message that is ready to be sent. */
export interface Packet {
  /** The message as JSON. */
  text: string;
  /** The encoded value at the end of `text`. It is the same for all packets of a broadcast, so a relay sends it once. */
  value?: string;
  bytes?: Uint8Array | undefined;
  /** If this call arrives more than this many milliseconds late, the page first checks that it was not cancelled. */
  maxLateness?: number | undefined;
}

/** What a peer sends through: one channel of a link, which may be in another process. */
export interface Port {
  readonly limits: WireLimits;
  /** Bytes that the far end has not received yet. */
  readonly backlog: number;
  post(packet: Packet): void;
}

/** A block of memory. It counts against a tab's budget for as long as at least one call holds it. */
export interface Allocation {
  size: number;
  holders: number;
}

/** A message as it arrived: parsed as JSON, but not checked or decoded. */
export interface ReceivedMessage {
  channel: number;
  message: unknown;
  bytes: Uint8Array | undefined;
  /** The frame that it came in. Keeping any one message may keep the whole frame in memory. */
  frame: Allocation;
}

/** Frames with no messages have one of these in place of a sequence number, and are never resent. */
export const EmptyFrame = { Ack: 0, Ping: -1, Sync: -2, Synced: -3 } as const;

/** A frame is closed once it holds this many characters and bytes. Only a single message makes a larger one. */
export const FRAME_SIZE = 1 << 20;

/** The largest frame that has several messages, with its header. */
export const MAX_BATCH_SIZE = FRAME_SIZE + 1024;

/** A parsed frame. After its header, `body` has a channel, a byte length and a message for each message. */
export interface Frame {
  seq: number;
  ack: number;
  sentAt: number;
  /** The smallest `maxLateness` of its calls, or negative if none of them can be cancelled. */
  maxLateness: number;
  body: unknown[];
  textLength: number;
  byteLength: number;
  /** Set once the binary messages that follow the text have arrived. */
  bytes: Uint8Array | undefined;
}

const HEADER = 4;

/** The largest WebSocket message that a link with these limits sends. A character takes up to three bytes. */
export function maxFrameBytes(limits: WireLimits): number {
  return Math.max(limits.messageBytes, 3 * FRAME_SIZE) + 1024;
}

/** Whether a value is a non-negative integer. */
export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** How much a packet counts against `limits.bufferedBytes`. */
export function sizeOf(packet: Packet): number {
  return packet.text.length + (packet.bytes?.length ?? 0);
}

/** Parses JSON from the far end. The error leaves out the parser's own message, which would quote the text. */
export function parseReceived(text: string): unknown {
  try {
    return JSON.parse(text) as unknown;
  } catch {
    throw new ProtocolError('bad JSON');
  }
}

/** `screen` may replace the text before it is parsed. */
export function parseFrame(text: string, screen?: (text: string) => string): Frame {
  const body = parseReceived(screen ? screen(text) : text);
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
  const messages = new Array<ReceivedMessage>((body.length - HEADER) / 3);
  const frame = { size: textLength + byteLength, holders: 0 };
  for (let index = HEADER, offset = 0; index < body.length; index += 3) {
    const length = body[index + 1] as number;
    const share = length ? bytes?.subarray(offset, (offset += length)) : undefined;
    messages[(index - HEADER) / 3] = {
      channel: body[index] as number,
      message: body[index + 2],
      bytes: share,
      frame,
    };
  }
  return messages;
}

/** Groups messages by channel. Within a channel they keep their order. */
export function byChannel(messages: ReceivedMessage[]): Map<number, ReceivedMessage[]> {
  const channels = new Map<number, ReceivedMessage[]>();
  for (const message of messages) {
    const group = channels.get(message.channel);
    if (group) group.push(message);
    else channels.set(message.channel, [message]);
  }
  return channels;
}

/** Concatenates byte arrays. A single part is not copied. */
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
