import { MORE } from '../../shared/link/assembler.js';
import type { Socket } from '../../shared/link/link.js';

/** Passes a frame's text or bytes to a socket in pieces of about `size`, so that the page sees a slow download progress. */
export function sendPieces(data: string | Uint8Array, size: number, socket: Pick<Socket, 'send'>): void {
  if (typeof data !== 'string') {
    for (let offset = 0; offset < data.length; offset += size)
      socket.send(data.subarray(offset, offset + size));
    return;
  }

  let start = 0;
  while (data.length - start > size) {
    let end = start + size;
    // Half a surrogate pair would not survive UTF-8, and a last piece must not look like an earlier one.
    while (end < data.length - 1 && /[+\udc00-\udfff]/.test(data.charAt(end))) end++;
    socket.send(MORE + data.slice(start, end));
    start = end;
  }
  socket.send(data.slice(start));
}
