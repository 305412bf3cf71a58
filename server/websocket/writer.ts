import type { Writable } from 'node:stream';
import { EIGHT_BYTE_LENGTH, FINAL, MAX_SHORT_LENGTH, TWO_BYTE_LENGTH } from './opcodes.js';

/** Sends one whole frame, in one system call. */
export function writeFrame(socket: Writable, opcode: number, data: string | Uint8Array): void {
  const length = typeof data === 'string' ? Buffer.byteLength(data) : data.length;
  const header = headerOf(FINAL | opcode, length);
  // ASCII is its own Latin-1, so header and text can leave as one string, for which Node needs no buffer.
  if (typeof data === 'string' && length === data.length) {
    socket.write(header + data, 'latin1');
    return;
  }

  socket.cork();
  socket.write(header, 'latin1');
  socket.write(data, 'utf8');
  socket.uncork();
}

/** A character for each byte. */
function headerOf(first: number, length: number): string {
  if (length <= MAX_SHORT_LENGTH) return String.fromCharCode(first, length);
  if (length <= 0xffff) return String.fromCharCode(first, TWO_BYTE_LENGTH, length >> 8, length & 0xff);

  const header = Buffer.from([first, EIGHT_BYTE_LENGTH, 0, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUIntBE(length, 4, 6);
  return header.toString('latin1');
}
