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
  /** Has one session after the other add 1 to a text, and gathers the lengths of the results. */
  callEach?(text: string): Promise<unknown[]>;
}

async function listen(): Promise<[HttpServer, string]> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return [server, `http://127.0.0.1:${(server.address() as AddressInfo).port}`];
}

async function inTurn<T>(items: Iterable<T>, call: (item: T) => Promise<unknown>): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const item of items) results.push(String(await call(item)).length);
  return results;
}

async function startHub(compress = false): Promise<CrowdServer> {
  const { browser, createHub, server } = await import('tabwire');
  const add = browser((a: number | string, b: number) => (a as number) + b);
  const hub = createHub({ compress });
  hub.addToBoot(server(() => undefined));
  return {
    url: await hub.listen({ port: 0 }),
    callAll: (n) => hub.all(add, n, 1),
    callEach: (text) => inTurn(hub.sessions(), (session) => session.run(add, text, 1)),
  };
}

const STARTERS = {
  tabwire: startHub,
  'tabwire, pages': startHub,
  'tabwire, remote': () => startHub(true),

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
    return {
      url,
      callAll: (n) => io.timeout(30_000).emitWithAck('add', n, 1) as Promise<unknown[]>,
      callEach: (text) => inTurn(io.sockets.sockets.values(), (socket) => socket.emitWithAck('add', text, 1)),
    };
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

  async echoText(): Promise<void> {
    const text = 'A text that is long enough to be compressed. '.repeat(200);
    assert.deepEqual(new Set(await server.callEach?.(text)), new Set([text.length + 1]));
  },

  liveMemory,

  residentMemory(): number {
    liveMemory();
    return process.memoryUsage.rss();
  },
};

export type CrowdServerCommands = typeof commands;
serve(commands);
