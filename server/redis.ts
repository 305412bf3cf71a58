// The entry point `tabwire/redis`. Only it leads to the `redis` package, so a hub without a cluster does not need that.

/// <reference types="node" preserve="true" />

import type { RedisClientOptions, RedisClusterOptions as ShardedOptions, RedisSentinelOptions } from 'redis';
import type { RedisFunctions, RedisModules, RedisScripts } from 'redis';
import { addressOfClient, addressOfUrl } from './cluster/redis/address.js';
import { RedisBus } from './cluster/redis/bus.js';
import { OPEN_BUS, type Cluster } from './types/cluster.js';
import { NAME, OBJECT, checkOptions, invalidOption } from './util/checks.js';

/** The options of `redisCluster`. It needs either `url` or `client`. */
export interface RedisClusterOptions {
  /** The server, as in `redis://user:password@host:6379`, or with `rediss://` for TLS. */
  url?: string | undefined;
  /**
   * The options of node-redis's `createClient`, `createCluster` or `createSentinel`, or a client that one of them made.
   * Only a client's settings are used: the hub opens its own connections, and never connects or closes this one.
   */
  client?:
    | RedisClientOptions<RedisModules, RedisFunctions, RedisScripts, 2 | 3>
    | ShardedOptions<RedisModules, RedisFunctions, RedisScripts, 2 | 3>
    | RedisSentinelOptions<RedisModules, RedisFunctions, RedisScripts, 2 | 3>
    | { readonly isOpen: boolean; connect(): Promise<unknown> }
    | undefined;
  /** Starts the name of every channel. Hubs with another prefix are another cluster. Default: `tabwire`. */
  prefix?: string | undefined;
}

/** Joins hubs through Redis or Valkey: `createHub({ cluster: redisCluster({ url }) })`. Each hub connects by itself. */
export function redisCluster(options: RedisClusterOptions): Cluster {
  checkOptions(options, { url: NAME, client: OBJECT, prefix: NAME }, 'redisCluster()');
  const { url, client, prefix = 'tabwire' } = options;
  if (url && client)
    throw invalidOption('redisCluster() takes "url" or "client", not both. Write client: { url, … }.');

  const address = client ? addressOfClient(client) : addressOfUrl(url);
  // Pub/sub spans a server's databases, but whoever gives two apps a database each means to keep them apart.
  const channel = `${prefix}:${address.database}`;
  return { [OPEN_BUS]: (node, listener) => new RedisBus(address, channel, node, listener) };
}
