// The floor: JSON on a socket, with no checks, no timeouts and no resuming.

import { once } from 'node:events';
import { WebSocketServer, type WebSocket } from 'ws';
import { servePage, type Caller, type Started } from './contender.js';

type Answer = [id: number, value: unknown];

/** With `batched`, all calls of a tick leave in one frame. */
export async function start({ batched = false, perMessageDeflate = false } = {}): Promise<Started> {
  const { server, url } = await servePage('bare');
  const connection = once(new WebSocketServer({ server, perMessageDeflate }), 'connection') as Promise<
    [WebSocket]
  >;
  return { url, caller: connection.then(([socket]) => callerOn(socket, batched)) };
}

function callerOn(socket: WebSocket, batched: boolean): Caller {
  const pending = new Map<number, (value: never) => void>();
  let lastId = 0;
  let batch: unknown[] = [];

  const settle = ([id, value]: Answer): void => {
    pending.get(id)?.(value as never);
    pending.delete(id);
  };
  socket.on('message', (data: Buffer, isBinary) => {
    const message = isBinary
      ? ([lastId, data] as Answer)
      : (JSON.parse(data.toString()) as Answer | { batch: Answer[] });
    if ('batch' in message) message.batch.forEach(settle);
    else settle(message);
  });

  const flush = (): void => {
    socket.send(JSON.stringify({ batch }));
    batch = [];
  };
  const call = (...request: unknown[]): Promise<never> =>
    new Promise((resolve) => {
      pending.set(++lastId, resolve);
      if (!batched) socket.send(JSON.stringify([lastId, ...request]));
      else if (batch.push([lastId, ...request]) === 1) process.nextTick(flush);
    });

  return {
    add: (a, b) => call('add', a, b),
    rows: (count) => call('rows', count),
    count: (items) => call('count', items),
    bytes: (length) => call('bytes', length),
  };
}
