import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { createHub } from 'tabwire';
import { assertWsInternals, sampleSocket } from '../../../server/local/ws-internals.js';

/** Renames a private field, as a later version of `ws` might. */
function rename(ws: any, path: string) {
  const keys = path.split('.');
  const last = keys.pop()!;
  const owner = keys.reduce((object, key) => object[key], ws);
  owner.renamed = owner[last];
  delete owner[last];
  return ws;
}

const refusal = (text: string) =>
  expect.objectContaining({ code: 'UNSUPPORTED_RUNTIME', message: expect.stringContaining(text) });

test('the installed ws has every private field that the hub uses', () => {
  expect(() => assertWsInternals()).not.toThrow();
});

test.for([
  '_receiver',
  '_receiver._bufferedBytes',
  '_receiver._messageLength',
  '_receiver._maxPayload',
  '_extensions',
  '_extensions.permessage-deflate._maxPayload',
  '_extensions.permessage-deflate._inflate',
  '_extensions.permessage-deflate._deflate',
])('a ws without %s is refused, by that name', (path) => {
  expect(() => assertWsInternals(rename(sampleSocket(), path))).toThrow(refusal(path));
});

test('a field that is still there, but does not hold the limit, is refused', () => {
  const ws: any = sampleSocket();
  ws._receiver._maxPayload = 0;
  expect(() => assertWsInternals(ws)).toThrow(refusal('_receiver._maxPayload'));
});

test('no hub starts on such a ws, and the error names the fix', () => {
  const changed = rename(sampleSocket(), '_receiver._maxPayload');
  const handshake = vi.spyOn(WebSocketServer.prototype, 'handleUpgrade');
  onTestFinished(() => handshake.mockRestore());
  handshake.mockImplementation((request, _socket, _head, done) => done(changed, request));
  expect(() => createHub()).toThrow(refusal('pin ws to'));
});
