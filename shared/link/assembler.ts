import { expectValid } from '../errors.js';
import { joinBytes, parseFrame, type Frame } from './frame.js';

/** Starts each piece of a frame's text but the last. */
export const MORE = '+';

/** Each piece has an overhead in memory, so a frame may have at most one piece for this much of the size limit. */
const MIN_PIECE = 1 << 16;

/** Roughly the bytes that one character of JSON takes once it is parsed. */
const PARSED_SIZE = 8;

/** Reassembles one frame from its WebSocket messages. */
export class Assembler {
  /** How many of the bytes that the frame announced have not arrived yet. */
  #missing = 0;

  #text = '';
  #frame: Frame | undefined;
  readonly #bytes: Uint8Array[] = [];
  #pieces = 0;

  /** An estimate of the memory that the unfinished frame holds. */
  get size(): number {
    const frame = this.#frame;
    return frame ? PARSED_SIZE * frame.textLength + frame.byteLength - this.#missing : this.#text.length;
  }

  /** Returns the frame if `data` completes it. Neither its text nor its bytes may exceed `maxSize`. */
  add(data: string | Uint8Array, maxSize: number, screen?: (text: string) => string): Frame | undefined {
    expectValid(++this.#pieces * MIN_PIECE <= maxSize, 'frame');

    if (typeof data !== 'string') {
      expectValid(data.length > 0 && data.length <= this.#missing, 'binary frame');
      this.#bytes.push(data);
      this.#missing -= data.length;
    } else {
      expectValid(!this.#frame && this.#text.length + data.length <= maxSize, 'frame');
      if (data.startsWith(MORE)) {
        this.#text += data.slice(1);
      } else {
        this.#frame = parseFrame(this.#text + data, screen);
        this.#text = '';
        this.#pieces = 0;
        this.#missing = this.#frame.byteLength;
        expectValid(this.#missing <= maxSize, 'frame');
      }
    }

    if (!this.#frame || this.#missing) return undefined;
    this.#frame.bytes = joinBytes(this.#bytes);
    return this.#frame;
  }
}
