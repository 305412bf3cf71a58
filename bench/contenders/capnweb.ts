import { once } from 'node:events';
import { newWebSocketRpcSession } from 'capnweb';
import { WebSocket, WebSocketServer } from 'ws';
import type { Row } from '../data.js';
import { servePage, type Caller, type Started } from './contender.js';

interface Stub {
  add(a: number | Promise<number>, b: number): Promise<number>;
  rows(count: number): Promise<Row[]>;
  count(items: unknown[]): Promise<number>;
  bytes(length: number): Promise<Uint8Array>;
}

export async function start(): Promise<Started> {
  // It reads its constants from the global, which Node 20 lacks.
  if (!('WebSocket' in globalThis)) Object.assign(globalThis, { WebSocket });
  const { server, url } = await servePage('capnweb');
  const connection = once(new WebSocketServer({ server }), 'connection') as Promise<[globalThis.WebSocket]>;
  const caller = connection.then(([socket]): Caller => {
    const page = newWebSocketRpcSession(socket) as unknown as Stub;
    return {
      add: (a, b) => page.add(a, b),
      rows: (count) => page.rows(count),
      count: (items) => page.count(items),
      bytes: (length) => page.bytes(length),
      chain(length) {
        let sum = page.add(0, 1);
        for (let step = 1; step < length; step++) sum = page.add(sum, 1);
        return sum;
      },
    };
  });
  return { url, caller };
}
