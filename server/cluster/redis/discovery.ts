// Finds the server to use: one of several that answers, the one that the Sentinels name, or a replica's primary.

import { isIP } from 'node:net';
import type { RedisAddress, RedisServer } from './address.js';
import type { ConnectionGroup, RedisConnection } from './connection.js';

/** A replica may copy another replica. The limit also ends the search among replicas that name each other. */
const MAX_HOPS = 3;

/** Connects to the server that the address leads to at present. */
export async function connectTo(address: RedisAddress, group: ConnectionGroup): Promise<RedisConnection> {
  const { servers, sentinel } = address;
  const candidates = servers.map((server) => group.add(server));
  if (!sentinel) {
    const first = await firstToSucceed(candidates.map((candidate) => candidate.connect()));
    for (const candidate of candidates) if (candidate !== first) candidate.close();
    return first;
  }

  const [host, port] = await firstToSucceed(candidates.map((each) => askSentinel(each, sentinel.name)));
  for (const candidate of candidates) candidate.close();
  return group.add(sentinel.primaryAt(host, Number(port))).connect();
}

/** Starts at the address again, since a name or a proxy may lead elsewhere by now, and then follows the replication. */
export async function findPrimary(address: RedisAddress, group: ConnectionGroup): Promise<RedisConnection> {
  let connection = await connectTo(address, group);
  for (let hops = 0; connection.isReplica; hops++) {
    if (hops === MAX_HOPS) throw connection.failure('it is a replica too');
    const [role, host, port] = (await connection.command('ROLE')) as [string, string, number];
    if (role === 'master') break;
    connection = await group.add(withAddress(connection.server, host, port)).connect();
  }
  return connection;
}

async function askSentinel(sentinel: RedisConnection, name: string): Promise<[host: string, port: string]> {
  await sentinel.connect();
  const primary = await sentinel.command('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', name);
  if (!primary) throw sentinel.failure(`this Sentinel knows no primary named "${name}"`);
  return primary as [string, string];
}

/** The same settings for another server. If only its IP address is known, TLS still expects the first one's name. */
function withAddress(server: RedisServer, host: string, port: number): RedisServer {
  const socket = { ...server.socket, host, port };
  const { host: name = 'localhost', tls } = server.socket;
  if (tls && isIP(host) && !isIP(name)) socket.servername ??= name;
  delete socket.path;
  return { ...server, socket };
}

async function firstToSucceed<T>(attempts: Promise<T>[]): Promise<T> {
  try {
    return await Promise.any(attempts);
  } catch (error) {
    const reasons = ((error as AggregateError).errors as Error[]).map(({ message }) => message);
    throw new Error(reasons.join('; '), { cause: error });
  }
}
