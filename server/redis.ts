// The entry point `tabwire/redis`. Only this file imports `redis`, so a hub without a cluster does not need it.

/// <reference types="node" preserve="true" />

import { createClient } from 'redis';
import { NAME, checkOptions, invalidOption } from './util/checks.js';
import { OPEN_BUS, type Cluster } from './types/cluster.js';
import { RedisBus, type RedisConnection } from './cluster/redis-bus.js';

/** The options of `redisCluster`. */
export interface RedisClusterOptions {
  /** The server, as in `redis://user:password@host:6379`, or with `rediss://` for TLS. */
  url: string;
  /** Starts the name of every channel. Hubs with another prefix are another cluster. Default: `tabwire`. */
  prefix?: string | undefined;
}

/** Joins hubs through Redis or Valkey: `createHub({ cluster: redisCluster({ url }) })`. Each hub connects by itself. */
export function redisCluster(options: RedisClusterOptions): Cluster {
  checkOptions(options, { url: NAME, prefix: NAME }, 'redisCluster()');
  const { url, prefix = 'tabwire' } = options;
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address?.host || !/^rediss?:$/.test(address.protocol) || !/^\/?\d*$/.test(address.pathname))
    throw invalidOption('redisCluster() needs the option "url", as in redis://127.0.0.1:6379.');

  // Pub/sub spans a server's databases, but whoever gives two apps a database each means to keep them apart.
  const channel = `${prefix}:${Number(address.pathname.slice(1))}`;
  // The bus reconnects and the nodes resend, so both are turned off in the client.
  const create = (): RedisConnection =>
    createClient({ url, RESP: 2, disableOfflineQueue: true, socket: { reconnectStrategy: false } });
  return {
    [OPEN_BUS]: (node, listener) => new RedisBus({ create, host: address.host, channel }, node, listener),
  };
}
