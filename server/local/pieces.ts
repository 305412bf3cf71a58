import { MORE } from '../../shared/link/assembler.js';

/** Passes a frame's text or bytes to `send` in pieces of about `size`, so that a slow download shows signs of life. */
export function sendPieces(
  data: string | Uint8Array,
  size: number,
  send: (piece: string | Uint8Array) => void,
): void {
  if (typeof data !== 'string') {
    for (let offset = 0; offset < data.length; offset += size) send(data.subarray(offset, offset + size));
    return;
  }

  let start = 0;
  while (data.length - start > size) {
    let end = start + size;
    // Half a surrogate pair would not survive UTF-8, and a last piece must not look like an earlier one.
    while (end < data.length - 1 && /[+\udc00-\udfff]/.test(data.charAt(end))) end++;
    send(MORE + data.slice(start, end));
    start = end;
  }
  send(data.slice(start));
}
