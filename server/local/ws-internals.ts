// What the hub needs and `ws` has no public API for. Users may get any 8.x of it, so a hub checks these fields first.

import type { IncomingMessage } from 'node:http';
import { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { TabwireError } from '../../shared/errors.js';

interface Internals extends WebSocket {
  _receiver: { _bufferedBytes: number; _messageLength: number; _maxPayload: number };
  _extensions: { 'permessage-deflate'?: { _maxPayload: number; _inflate: Zlib; _deflate: Zlib } };
}

type Zlib = { close(): void } | null;

const SAMPLE_LIMIT = 12_345;
const SAMPLE_HEADERS = {
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': Buffer.alloc(16).toString('base64'),
  'sec-websocket-extensions': 'permessage-deflate',
};

/** Each private field, and its value in a new socket whose `maxPayload` is `SAMPLE_LIMIT`. */
const FIELDS = {
  '_receiver._bufferedBytes': 0,
  '_receiver._messageLength': 0,
  '_receiver._maxPayload': SAMPLE_LIMIT,
  '_extensions.permessage-deflate._maxPayload': SAMPLE_LIMIT,
  '_extensions.permessage-deflate._inflate': null,
  '_extensions.permessage-deflate._deflate': null,
};

/** Throws `UNSUPPORTED_RUNTIME` if the installed `ws` lacks a field that this file uses, which would turn a limit off. */
export function assertWsInternals(ws: unknown = sampleSocket()): void {
  for (const [path, expected] of Object.entries(FIELDS)) {
    const value = path.split('.').reduce((owner, key) => (Object(owner) as Record<string, unknown>)[key], ws);
    if (value === expected) continue;
    throw new TabwireError(
      'UNSUPPORTED_RUNTIME',
      `The hub cannot enforce its size limits with the installed version of "ws", which has changed its field ${path}. ` +
        'Update tabwire, or use "overrides" in your package.json to pin ws to the lowest version that tabwire accepts.',
    );
  }
}

/** A WebSocket with compression, made by a handshake over a stream that leads nowhere. */
export function sampleSocket(): WebSocket | undefined {
  const server = new WebSocketServer({ noServer: true, perMessageDeflate: true, maxPayload: SAMPLE_LIMIT });
  const request = { method: 'GET', headers: SAMPLE_HEADERS } as unknown as IncomingMessage;
  const stream = new Duplex({ read: () => undefined, write: () => undefined });
  let sample: WebSocket | undefined;
  server.handleUpgrade(request, stream, Buffer.alloc(0), (ws) => (sample = ws));
  return sample;
}

/** The bytes of a message that has partly arrived. What has been inflated counts at its inflated size. */
export function unfinishedBytes(ws: WebSocket): number {
  const receiver = (ws as Internals)._receiver;
  return receiver._bufferedBytes + receiver._messageLength;
}

/** Changes the size limit of an open socket. `ws` stops inflating a message as soon as that is past the limit. */
export function setMaxPayload(ws: WebSocket, bytes: number): void {
  const { _receiver: receiver, _extensions: extensions } = ws as Internals;
  for (const part of [receiver, extensions['permessage-deflate']]) if (part) part._maxPayload = bytes;
}

/** Frees a zlib context that is not at work. `ws` would keep it as long as the socket, and makes a new one when needed. */
export function freeZlibContext(ws: WebSocket, name: '_inflate' | '_deflate'): void {
  const extension = (ws as Internals)._extensions['permessage-deflate'];
  extension?.[name]?.close();
  if (extension) extension[name] = null;
}
