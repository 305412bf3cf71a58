import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createConnection, createServer, type AddressInfo, type Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { connect, type Cluster, type HubOptions } from 'tabwire';
import { redisCluster } from 'tabwire/redis';
import { OPEN_BUS } from '../../server/types/cluster.js';
import { SECRET } from './attach.js';
import type { RedisServer } from './redis.js';
import type { Rig } from './rig.js';

/** A listening node in this process. */
export function node(rig: Rig, redis: RedisServer, options: HubOptions = {}) {
  return rig.hub({ cluster: redisCluster({ url: redis.url }), ...options });
}

/** A node in this process, and `loss`, whose `drops` picks what is lost on the way from Redis to that node. */
export async function lossyNode(rig: Rig, redis: RedisServer, options: HubOptions = {}) {
  const loss: { drops: (data: Buffer) => boolean; count: number } = { drops: () => false, count: 0 };
  const cluster: Cluster = {
    [OPEN_BUS]: (name, listener) =>
      redisCluster({ url: redis.url })[OPEN_BUS](name, {
        up: (subscribers) => listener.up(subscribers),
        warn: (message) => listener.warn(message),
        down: (why) => listener.down(why),
        receive: (data) => (loss.drops(data) ? void loss.count++ : listener.receive(data)),
      }),
  };
  return { hub: await rig.hub({ cluster, ...options }), loss };
}

/** Runs a script of this folder in a process of its own, and waits for its first message. */
export async function startProcess(rig: Rig, script: string, ...args: string[]) {
  const child = fork(fileURLToPath(new URL(script, import.meta.url)), args, {
    execArgv: ['--import', 'tsx'],
  });
  const exited = once(child, 'exit');
  rig.after(() => child.kill('SIGKILL') && exited);
  const early = exited.then(([code]) => Promise.reject(new Error(`${script} exited with ${code}`)));
  const [message] = await Promise.race([once(child, 'message'), early]);
  return { child, exited, message };
}

/** A node in a process of its own, and a connection to it. */
export async function nodeProcess(rig: Rig, redis: RedisServer) {
  const { child, exited, message: url } = await startProcess(rig, './node-process.ts', redis.url, SECRET);
  const remote = await connect(url, { secret: SECRET, logger: rig.logger });
  rig.after(() => remote.close());
  return { url: url as string, child, exited, remote };
}

/** A TCP proxy to the first of `urls` that answers. While it is held, nothing passes in that direction. */
export async function proxy(rig: Rig, urls: string[]) {
  const clients = new Map<Socket, Socket>();
  const forward = (client: Socket, [url, ...rest]: string[]) => {
    if (!url) return void client.destroy();
    const upstream = createConnection(Number(new URL(url).port), '127.0.0.1');
    upstream.once('error', () => !clients.has(client) && forward(client, rest));
    upstream.once('connect', () => {
      clients.set(client, upstream);
      client.pipe(upstream).pipe(client);
      upstream.on('error', () => {}).on('close', () => client.destroy());
      client.on('close', () => upstream.destroy());
    });
  };
  const server = createServer((client) =>
    forward(
      client.on('error', () => {}),
      urls,
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => clients.forEach((_, client) => client.destroy());
  rig.after(() => (cut(), server.close()));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut,
    hold: (towards: 'server' | 'client') =>
      clients.forEach((upstream, client) => (towards === 'server' ? client : upstream).unpipe().pause()),
    release: (towards: 'server' | 'client') =>
      clients.forEach((upstream, client) =>
        towards === 'server' ? client.pipe(upstream) : upstream.pipe(client),
      ),
  };
}
