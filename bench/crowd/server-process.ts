// One contender's server for thousands of sessions.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type Server as HttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { liveMemory, serve } from '../process.js';

interface CrowdServer {
  url: string;
  /** Has every session add 1 to `n`, and gathers the results. */
  callAll(n: number): Promise<unknown[]>;
}

async function listen(): Promise<[HttpServer, string]> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return [server, `http://127.0.0.1:${(server.address() as AddressInfo).port}`];
}

async function startHub(): Promise<CrowdServer> {
  const { browser, createHub, server } = await import('tabwire');
  const add = browser((a: number, b: number) => a + b);
  const hub = createHub();
  hub.addToBoot(server(() => undefined));
  return { url: await hub.listen({ port: 0 }), callAll: (n) => hub.all(add, n, 1) };
}

const STARTERS = {
  tabwire: startHub,
  'tabwire, pages': startHub,

  async bare() {
    const { WebSocketServer } = await import('ws');
    const [server, url] = await listen();
    const sockets = new WebSocketServer({ server });
    let take: (result: unknown) => void;
    const onMessage = (data: Buffer): void => take(JSON.parse(data.toString()));
    sockets.on('connection', (socket) => socket.on('message', onMessage));

    const callAll = (n: number): Promise<unknown[]> =>
      new Promise((resolve) => {
        const results: unknown[] = [];
        take = (result): void => {
          if (results.push(result) === sockets.clients.size) resolve(results);
        };
        const request = JSON.stringify([n, 1]);
        for (const socket of sockets.clients) socket.send(request);
      });
    return { url, callAll };
  },

  async 'Socket.IO'() {
    const { Server } = await import('socket.io');
    const [server, url] = await listen();
    const io = new Server(server, { transports: ['websocket'] });
    return { url, callAll: (n) => io.timeout(30_000).emitWithAck('add', n, 1) as Promise<unknown[]> };
  },
} satisfies Record<string, () => Promise<CrowdServer>>;

export type CrowdName = keyof typeof STARTERS;

let server: CrowdServer;
let turn = 0;

const commands = {
  async start(name: CrowdName): Promise<string> {
    server = await STARTERS[name]();
    return server.url;
  },

  async sample(count: number): Promise<number> {
    const start = performance.now();
    const results = await server.callAll(++turn);
    const time = performance.now() - start;
    assert.deepEqual(results, Array<number>(count).fill(turn + 1));
    return time;
  },

  liveMemory,
};

export type CrowdServerCommands = typeof commands;
serve(commands);
