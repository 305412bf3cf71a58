import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { CloseCode, Opcode, isCloseCode } from './opcodes.js';
import { Reader, type FrameSink } from './reader.js';
import { writeFrame } from './writer.js';

/** How long a client may take to answer a close. */
const CLOSE_TIMEOUT = 1000;
/** What Node keeps for each write that has not left, beyond its bytes. */
const WRITE_OVERHEAD = 256;

/** The server's end of a WebSocket whose handshake is done. docs/architecture.md says why this is not `ws`. */
export abstract class ServerSocket implements FrameSink {
  abstract readonly maxMessage: number;
  abstract readonly expectedBytes: number;

  /** Set by each byte that arrives. */
  protected heard = true;

  readonly #socket: Duplex;
  readonly #reader = new Reader(this);
  /** Nothing may be written after a close frame. */
  #writable = true;
  /** How many writes in a row have had to wait. While there is none, the socket need not be asked. */
  #stuckWrites = 0;
  #closeCode: number = CloseCode.Abnormal;
  #closeTimer: NodeJS.Timeout | undefined;

  /** `head` is what came behind the request. Nothing is read before the next tick. */
  constructor(socket: Duplex & Partial<Socket>, head: Buffer) {
    this.#socket = socket;
    // A tunnel may hand the server any stream as a connection.
    socket.setTimeout?.(0);
    socket.setNoDelay?.();
    if (head.length) socket.unshift(head);
    socket.on('data', this.#read.bind(this));
    socket.on('end', this.#hangUp.bind(this));
    socket.on('error', this.terminate.bind(this));
    socket.on('close', this.#gone.bind(this));
  }

  abstract message(data: string | Uint8Array): void;
  /** The client has broken the WebSocket protocol, and the socket is closing. */
  protected abstract failed(error: Error): void;
  /** The socket is gone. `code` is from the client's close frame. */
  protected abstract closed(code: number): void;

  /** About the memory that is taken by what was sent and has not left yet. */
  get bufferedAmount(): number {
    const bytes = this.#stuckWrites && this.#socket.writableLength;
    return bytes + Math.min(this.#stuckWrites * WRITE_OVERHEAD, bytes * 10);
  }

  control(opcode: number, payload: Buffer): void {
    if (opcode === Opcode.Close) this.#takeClose(payload);
    // A client that pings and does not read must not pile up our answers.
    else if (opcode === Opcode.Ping && !this.bufferedAmount) this.#write(Opcode.Pong, payload);
  }

  violation(code: number, problem: string): void {
    this.sayGoodbye(code);
    this.#hangUp();
    this.failed(new Error(problem));
  }

  protected write(data: string | Uint8Array): void {
    this.#write(typeof data === 'string' ? Opcode.Text : Opcode.Binary, data);
  }

  protected ping(): void {
    this.#write(Opcode.Ping, '');
  }

  /** Starts to close in good order. `reason` may take 123 bytes. */
  protected sayGoodbye(code: number, reason = ''): void {
    const payload = Buffer.concat([Buffer.from([code >> 8, code & 0xff]), Buffer.from(reason)]);
    this.#write(Opcode.Close, code === CloseCode.None ? '' : payload);
    this.#stopWriting();
  }

  /** Closes at once, and drops what has not left. */
  protected terminate(): void {
    this.#writable = false;
    this.#reader.stop();
    this.#socket.destroy();
  }

  #read(chunk: Buffer): void {
    this.heard = true;
    try {
      this.#reader.read(chunk);
    } catch (error) {
      // With raised limits, a message may be larger than a string or a buffer can be.
      this.#reader.stop();
      this.violation(CloseCode.TooLarge, `a message that cannot be held (${(error as Error).message})`);
    }
  }

  #write(opcode: number, data: string | Uint8Array): void {
    if (!this.#writable) return;
    const socket = this.#socket;
    const before = socket.writableLength;
    writeFrame(socket, opcode, data);
    this.#stuckWrites = before ? this.#stuckWrites + 1 : socket.writableLength ? 1 : 0;
  }

  #takeClose(payload: Buffer): void {
    this.#reader.stop();
    const code = payload.length < 2 ? CloseCode.None : payload.readUInt16BE(0);
    if (payload.length && !isCloseCode(code)) {
      this.violation(CloseCode.ProtocolError, 'a close frame with a wrong code');
    } else if (!isUtf8(payload.subarray(2))) {
      this.violation(CloseCode.BadText, 'text that is not UTF-8');
    } else {
      this.sayGoodbye((this.#closeCode = code));
      this.#hangUp();
    }
  }

  #hangUp(): void {
    this.#stopWriting();
    this.#socket.end();
  }

  #stopWriting(): void {
    if (!this.#writable) return;
    this.#writable = false;
    this.#closeTimer = setTimeout(this.terminate.bind(this), CLOSE_TIMEOUT);
  }

  #gone(): void {
    this.terminate();
    clearTimeout(this.#closeTimer);
    this.closed(this.#closeCode);
  }
}
