import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createConnection, createServer, type AddressInfo, type Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { connect, type HubOptions } from 'tabwire';
import { redisCluster } from 'tabwire/redis';
import { SECRET } from './attach.js';
import type { RedisServer } from './redis.js';
import type { Rig } from './rig.js';
import { riggedCluster } from './rigged-cluster.js';

/** A listening node in this process. */
export function node(rig: Rig, redis: RedisServer, options: HubOptions = {}) {
  return rig.hub({ cluster: redisCluster({ url: redis.url }), ...options });
}

/** A node in this process, with the `loss` and the `beat` of {@link riggedCluster}. */
export async function riggedNode(rig: Rig, redis: RedisServer, options: HubOptions = {}) {
  const { cluster, ...controls } = riggedCluster(redis.url);
  return { hub: await rig.hub({ cluster, ...options }), ...controls };
}

/** Sets the clock of these nodes forward by so many heartbeats. To them, every other node is silent meanwhile. */
export async function passBeats(count: number, ...nodes: { beat(): Promise<unknown> }[]): Promise<void> {
  for (let passed = 0; passed < count; passed++) await Promise.all(nodes.map(({ beat }) => beat()));
}

/** Runs a script of this folder in a process of its own, and waits for its first message. */
export async function startProcess(rig: Rig, script: string, ...args: string[]) {
  const child = fork(fileURLToPath(new URL(script, import.meta.url)), args, { execArgv: [] });
  const exited = once(child, 'exit');
  rig.after(() => child.kill('SIGKILL') && exited);
  const early = exited.then(([code]) => Promise.reject(new Error(`${script} exited with ${code}`)));
  const [message] = await Promise.race([once(child, 'message'), early]);
  return { child, exited, message };
}

/** A node in a process of its own, and a connection to it. */
export async function nodeProcess(rig: Rig, redis: RedisServer) {
  const { child, exited, message: url } = await startProcess(rig, './node-process.js', redis.url, SECRET);
  const remote = await connect(url, { secret: SECRET, logger: rig.logger });
  rig.after(() => remote.close());
  const beat = () => (child.send('beat'), once(child, 'message'));
  return { url: url as string, child, exited, remote, beat };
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
