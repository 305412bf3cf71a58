import { isUtf8 } from 'node:buffer';
import { advanceMask, unmask } from './mask.js';
import { CloseCode, EIGHT_BYTE_LENGTH, FINAL, MAX_SHORT_LENGTH, Opcode, TWO_BYTE_LENGTH } from './opcodes.js';

/** Takes what a {@link Reader} finds. */
export interface FrameSink {
  /** The most bytes that the next message may have. */
  readonly maxMessage: number;
  /** How large the next binary message has been announced to be, or zero. It is a hint, and may be a lie. */
  readonly expectedBytes: number;
  message(data: string | Uint8Array): void;
  control(opcode: number, payload: Buffer): void;
  /** The client has broken the WebSocket protocol. The reader has stopped. */
  violation(code: number, problem: string): void;
}

/** A message that has begun to arrive. */
interface Unfinished {
  readonly isText: boolean;
  /** One buffer, so that a message in a million pieces takes no more memory than in one. */
  buffer: Buffer;
  length: number;
  isAscii: boolean;
  /** Of the frame at hand: the bytes still to come, the mask for them, and whether it ends the message. */
  missing: number;
  mask: number;
  isFinal: boolean;
}

const MASKED = 0x80;
const RESERVED_BITS = 0x70;
const EMPTY = Buffer.alloc(0);
/** A size that a client announces is believed once this share of it has come. */
const PROOF = 1 / 16;
const GROWTH = 4;
const MAX_SPARE = 8 << 20;

/** The buffer of the last long text. Fresh memory is slow to fill, and brings the next garbage collection nearer. */
let spare: Buffer | undefined;

/** Finds the messages in the bytes that a WebSocket client sends. It changes those bytes. */
export class Reader {
  readonly #sink: FrameSink;
  /** The start of a frame's header, or of a control frame, whose end is in the next chunk. */
  #rest: Buffer | undefined;
  #partial: Unfinished | undefined;
  #stopped = false;

  constructor(sink: FrameSink) {
    this.#sink = sink;
  }

  read(data: Buffer): void {
    const chunk = this.#rest ? Buffer.concat([this.#rest, data]) : data;
    this.#rest = undefined;

    for (let at = 0; at < chunk.length && !this.#stopped;) {
      const next = this.#partial?.missing ? this.#append(this.#partial, chunk, at) : this.#frame(chunk, at);
      if (next === undefined) {
        this.#rest = Buffer.from(chunk.subarray(at));
        return;
      }
      at = next;
    }
  }

  /** Ignores all further bytes. */
  stop(): void {
    this.#stopped = true;
    this.#partial = undefined;
  }

  /** Reads the frame that starts at `at`. Returns where to go on, unless too little of it is here. */
  #frame(chunk: Buffer, at: number): number | undefined {
    if (chunk.length < at + 2) return undefined;
    const first = chunk[at] as number;
    const second = chunk[at + 1] as number;
    const problem = problemOf(first, second, this.#partial !== undefined);
    if (problem) return this.#refuse(CloseCode.ProtocolError, problem);

    let length = second & ~MASKED;
    const start = at + (length === EIGHT_BYTE_LENGTH ? 14 : length === TWO_BYTE_LENGTH ? 8 : 6);
    if (chunk.length < start) return undefined;
    if (length === TWO_BYTE_LENGTH) length = chunk.readUInt16BE(at + 2);
    else if (length === EIGHT_BYTE_LENGTH) length = Number(chunk.readBigUInt64BE(at + 2));

    const opcode = first & 0x0f;
    const mask = chunk.readInt32LE(start - 4);
    const end = start + length;
    if (opcode >= Opcode.Close) {
      if (chunk.length < end) return undefined;
      unmask(chunk, start, end, mask);
      this.#sink.control(opcode, chunk.subarray(start, end));
      return end;
    }

    if ((this.#partial?.length ?? 0) + length > this.#sink.maxMessage)
      return this.#refuse(CloseCode.TooLarge, 'a message over the size limit');
    const isText = opcode === Opcode.Text;
    const isFinal = first >= FINAL;
    if (isFinal && !this.#partial && end <= chunk.length) {
      this.#deliver(chunk, start, end, isText, unmask(chunk, start, end, mask));
      return end;
    }

    this.#partial ??= {
      isText,
      buffer: isText ? takeSpare() : EMPTY,
      length: 0,
      isAscii: true,
      missing: 0,
      mask,
      isFinal,
    };
    return this.#append(Object.assign(this.#partial, { missing: length, mask, isFinal }), chunk, start);
  }

  #append(partial: Unfinished, chunk: Buffer, at: number): number {
    const count = Math.min(partial.missing, chunk.length - at);
    const start = partial.length;
    const end = start + count;
    if (end > partial.buffer.length) this.#grow(partial, end);

    chunk.copy(partial.buffer, start, at, at + count);
    if (!unmask(partial.buffer, start, end, partial.mask)) partial.isAscii = false;
    partial.mask = advanceMask(partial.mask, count);
    partial.length = end;
    partial.missing -= count;

    if (partial.isFinal && !partial.missing) {
      this.#partial = undefined;
      // Whoever keeps bytes keeps their whole buffer, and counts only the bytes.
      if (!partial.isText && end < partial.buffer.length) resize(partial, end);
      this.#deliver(partial.buffer, 0, end, partial.isText, partial.isAscii);
      if (partial.isText && partial.buffer.length <= MAX_SPARE) spare = partial.buffer;
    }
    return at + count;
  }

  /** Bytes that end up filling their buffer exactly reach the caller with no further copy. */
  #grow(partial: Unfinished, needed: number): void {
    const sink = this.#sink;
    const total = partial.isFinal ? partial.length + partial.missing : sink.expectedBytes;
    const size = needed <= total && needed >= total * PROOF ? total : GROWTH * needed;
    resize(partial, Math.max(needed, Math.min(size, sink.maxMessage)));
  }

  #deliver(buffer: Buffer, start: number, end: number, isText: boolean, isAscii: boolean): void {
    if (!isText) this.#sink.message(buffer.subarray(start, end));
    else if (isAscii) this.#sink.message(buffer.toString('latin1', start, end));
    else if (isUtf8(buffer.subarray(start, end))) this.#sink.message(buffer.toString('utf8', start, end));
    else this.#refuse(CloseCode.BadText, 'text that is not UTF-8');
  }

  #refuse(code: number, problem: string): number {
    this.stop();
    this.#sink.violation(code, problem);
    return Infinity;
  }
}

function takeSpare(): Buffer {
  const buffer = spare ?? EMPTY;
  spare = undefined;
  return buffer;
}

function resize(partial: Unfinished, size: number): void {
  const buffer = Buffer.allocUnsafeSlow(size);
  partial.buffer.copy(buffer, 0, 0, partial.length);
  partial.buffer = buffer;
}

/** What is wrong with a frame that starts with these two bytes, if anything. */
function problemOf(first: number, second: number, inMessage: boolean): string | undefined {
  const opcode = first & 0x0f;
  if (first & RESERVED_BITS) return 'a frame for an extension';
  if (!(second & MASKED)) return 'a frame without a mask';
  if (opcode <= Opcode.Binary)
    return inMessage === (opcode === Opcode.More) ? undefined : 'frames out of order';
  if (opcode < Opcode.Close || opcode > Opcode.Pong) return 'a frame of an unknown kind';
  return first < FINAL || (second & ~MASKED) > MAX_SHORT_LENGTH
    ? 'a control frame that is too long'
    : undefined;
}
