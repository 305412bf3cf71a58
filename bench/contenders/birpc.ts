import { once } from 'node:events';
import { createBirpc } from 'birpc';
import { WebSocketServer, type WebSocket } from 'ws';
import type { PageApi } from '../data.js';
import { servePage, type Caller, type Started } from './contender.js';

export async function start(): Promise<Started> {
  const { server, url } = await servePage('birpc');
  const connection = once(new WebSocketServer({ server }), 'connection') as Promise<[WebSocket]>;
  const caller = connection.then(([socket]): Caller => {
    const page = createBirpc<PageApi>(
      {},
      {
        post: (text: string) => socket.send(text),
        on: (take) => socket.on('message', (data: Buffer) => take(data.toString())),
        serialize: JSON.stringify,
        deserialize: JSON.parse,
      },
    );
    // With JSON for a serializer it has no way to send bytes.
    return {
      add: (a, b) => page.add(a, b),
      rows: (count) => page.rows(count),
      count: (items) => page.count(items),
    };
  });
  return { url, caller };
}
