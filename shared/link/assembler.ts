import { expect } from '../errors.js';
import { joinBytes, parseFrame, type Frame } from './frame.js';

/** Starts each piece of a frame's text but the last. */
export const MORE = '+';

/** Each piece takes memory of its own, so a frame of the largest size may not come in smaller ones than this. */
const MIN_PIECE = 1 << 16;

/** Puts the WebSocket messages of one socket back together into frames. */
export class Assembler {
  readonly #maxSize: number;
  #text = '';
  #frame: Frame | undefined;
  #bytes: Uint8Array[] = [];
  #missing = 0;
  #pieces = 0;

  constructor(maxSize: number) {
    this.#maxSize = maxSize;
  }

  /** Returns the frame that `data` completes, if any. */
  add(data: string | Uint8Array): [Frame, Uint8Array | undefined] | undefined {
    this.#pieces++;
    expect(this.#pieces * MIN_PIECE <= this.#maxSize, 'frame');
    if (typeof data !== 'string') return this.#addBytes(data);

    expect(!this.#frame && this.#text.length + data.length <= this.#maxSize, 'frame');
    if (data.startsWith(MORE)) {
      this.#text += data.slice(1);
      return undefined;
    }

    const frame = parseFrame(this.#text + data);
    this.#text = '';
    this.#pieces = 0;
    if (!frame.byteLength) return [frame, undefined];

    expect(frame.byteLength <= this.#maxSize, 'frame');
    this.#frame = frame;
    this.#missing = frame.byteLength;
    return undefined;
  }

  #addBytes(data: Uint8Array): [Frame, Uint8Array | undefined] | undefined {
    const frame = this.#frame;
    expect(frame && data.length > 0 && data.length <= this.#missing, 'binary frame');
    this.#bytes.push(data);
    this.#missing -= data.length;
    if (this.#missing) return undefined;

    const bytes = joinBytes(this.#bytes);
    this.#frame = undefined;
    this.#bytes = [];
    this.#pieces = 0;
    return [frame, bytes];
  }
}
