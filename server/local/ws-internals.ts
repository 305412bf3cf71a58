// What the hub needs and `ws` has no public API for. The tests of limits and compression fail if these fields change.

import type { WebSocket } from 'ws';

interface Internals {
  _receiver?: { _bufferedBytes?: number; _messageLength?: number; _maxPayload?: number };
  _extensions?: { 'permessage-deflate'?: { _maxPayload?: number; _inflate?: Zlib; _deflate?: Zlib } };
}

type Zlib = { close(): void } | null;

/** The bytes of a message that has partly arrived. What has been inflated counts at its inflated size. */
export function unfinishedBytes(ws: WebSocket): number {
  const receiver = (ws as Internals)._receiver;
  return (receiver?._bufferedBytes ?? 0) + (receiver?._messageLength ?? 0);
}

/** Changes the size limit of an open socket. `ws` stops inflating a message as soon as that is past the limit. */
export function setMaxPayload(ws: WebSocket, bytes: number): void {
  const { _receiver: receiver, _extensions: extensions } = ws as Internals;
  for (const part of [receiver, extensions?.['permessage-deflate']]) if (part) part._maxPayload = bytes;
}

/** Frees a zlib context that is not at work. `ws` would keep it as long as the socket, and makes a new one when needed. */
export function freeZlibContext(ws: WebSocket, name: '_inflate' | '_deflate'): void {
  const extension = (ws as Internals)._extensions?.['permessage-deflate'];
  extension?.[name]?.close();
  if (extension) extension[name] = null;
}
