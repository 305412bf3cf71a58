// Turns a URL, node-redis's options or one of its clients into the servers to connect to.
//
// The bus never uses node-redis's Cluster or Sentinel client itself. It needs one ordered connection to publish on,
// and those spread PUBLISH over several servers, and queue and retry it.

import type { RedisClientOptions, RedisClusterOptions, RedisSentinelOptions } from 'redis';
import { NAME, invalidOption, isObject } from '../../util/checks.js';
import { newClient } from './client.js';

/** How to connect to one server, in node-redis's terms. */
export interface RedisServer extends Pick<
  RedisClientOptions,
  'credentialsProvider' | 'name' | 'disableClientInfo'
> {
  /** Options for `net.connect` or `tls.connect`. Only those that the bus reads are named. */
  socket: { host?: string; port?: number; path?: string; tls?: boolean; servername?: string };
}

/** Where a cluster's Redis is. */
export interface RedisAddress {
  /** Any one of these will do: a single server, the nodes of a Redis Cluster, or the Sentinels. */
  servers: RedisServer[];
  /** Set if the servers are Sentinels: the name that they know the primary by, and how to connect to it. */
  sentinel?: { name: string; primaryAt(host: string, port: number): RedisServer };
  /** It is only a part of the channels' names. No connection selects it. */
  database: number;
}

interface HostAndPort {
  host: string;
  port: number;
}

/** Translates the `host:port` that a Sentinel names into an address that this process can reach. */
type AddressMap = Record<string, HostAndPort> | ((address: string) => HostAndPort | undefined);

export function addressOfUrl(url = ''): RedisAddress {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.host || !/^rediss?:$/.test(parsed.protocol) || !/^\/?\d*$/.test(parsed.pathname))
    throw invalidOption('redisCluster() needs the option "url", as in redis://127.0.0.1:6379, or "client".');
  return addressOfServer({ url });
}

/** `client` is a client of node-redis, or the options to make one with. */
export function addressOfClient(client: object): RedisAddress {
  const options = 'connect' in client ? optionsOf(client) : client;
  if ('sentinelRootNodes' in options) return addressOfSentinels(options as RedisSentinelOptions);
  if ('rootNodes' in options) return addressOfRedisCluster(options as RedisClusterOptions);

  // node-redis would fall back on localhost, which hides an unset variable or the options of another library.
  const { url, socket } = options as RedisClientOptions;
  if (options === client && !url && !socket)
    throw invalidClient(
      'needs "url", "socket", "rootNodes" or "sentinelRootNodes", as node-redis takes them',
    );
  return addressOfServer(options);
}

function optionsOf(client: object): object {
  if ('isOpen' in client && 'options' in client) return client.options ?? {};

  // A Cluster or Sentinel client keeps its options private, but `duplicate()` hands them to the constructor of its
  // prototype. With `Object` as that constructor, they are returned as they are.
  const view = new Proxy(client, { getPrototypeOf: () => Object.prototype }) as { duplicate?(): unknown };
  const options = 'isOpen' in client && view.duplicate?.();
  if (isObject(options) && ('rootNodes' in options || 'sentinelRootNodes' in options)) return options;
  throw invalidClient("is a client whose settings cannot be read. Pass node-redis's options in its place");
}

function addressOfServer(options: RedisClientOptions): RedisAddress {
  const { database = 0, ...server } = parse(options);
  return { servers: [server], database };
}

/** Redis Cluster passes every PUBLISH on to all its nodes, so it does not matter which of them the bus uses. */
function addressOfRedisCluster({ rootNodes, defaults }: RedisClusterOptions): RedisAddress {
  checkServerList(rootNodes, 'rootNodes');
  const servers = rootNodes.map((node) =>
    parse({ ...defaults, ...node, socket: { ...defaults?.socket, ...node.socket } } as RedisClientOptions),
  );
  return { servers, database: 0 };
}

function addressOfSentinels(options: RedisSentinelOptions): RedisAddress {
  const { name, sentinelRootNodes, sentinelClientOptions = {}, nodeClientOptions = {} } = options;
  const { nodeAddressMap: map } = options as { nodeAddressMap?: AddressMap };
  checkServerList(sentinelRootNodes, 'sentinelRootNodes');
  if (!NAME[1](name)) throw invalidClient('needs the "name" that the Sentinels know the primary by');

  const serverAt = (server: RedisServer, host: string, port: number): RedisServer => {
    const mapped = typeof map === 'function' ? map(`${host}:${port}`) : map?.[`${host}:${port}`];
    return { ...server, socket: { ...server.socket, host, port, ...mapped } };
  };
  const sentinel = parse(sentinelClientOptions);
  const { database = 0, ...primary } = parse(nodeClientOptions);
  return {
    servers: sentinelRootNodes.map(({ host, port }) => serverAt(sentinel, host, port)),
    sentinel: { name, primaryAt: (host, port) => serverAt(primary, host, port) },
    database,
  };
}

/** Lets node-redis read the URL and the credentials, and keeps the settings that say how to connect. */
function parse(options: RedisClientOptions): RedisServer & { database: number | undefined } {
  const { url, username, password, name, disableClientInfo } = options;
  try {
    // node-redis changes the `socket` that it is given.
    const { socket, credentialsProvider, database } = newClient({
      url,
      username,
      password,
      socket: { ...options.socket },
      credentialsProvider: options.credentialsProvider,
      database: options.database,
    }).options;
    return { socket: { ...socket }, credentialsProvider, name, disableClientInfo, database };
  } catch (error) {
    // The error is not passed on as the cause, because it may hold the URL with its password.
    throw invalidOption(`node-redis refuses the options of redisCluster(): ${(error as Error).message}`);
  }
}

function checkServerList(list: unknown, name: string): void {
  if (!Array.isArray(list) || !list.length || !list.every(isObject))
    throw invalidClient(`needs a list of one or more objects as "${name}"`);
}

function invalidClient(problem: string): Error {
  return invalidOption(`The option "client" of redisCluster() ${problem}.`);
}
