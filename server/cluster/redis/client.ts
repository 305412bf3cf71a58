import { createClient, type RedisClientOptions } from 'redis';

/** What the bus uses of a client from the `redis` package. */
export interface Client {
  readonly isOpen: boolean;
  /** Its options, with the URL and the credentials parsed. */
  readonly options: Pick<RedisClientOptions, 'socket' | 'credentialsProvider' | 'database'>;
  duplicate(options: object): Client;
  on(event: 'error', listener: (error: Error) => void): unknown;
  connect(): Promise<unknown>;
  sendCommand(args: (string | Buffer)[]): Promise<unknown>;
  subscribe(channels: string[], listener: (message: Buffer) => void, bufferMode: true): Promise<unknown>;
  destroy(): void;
}

let template: Client | undefined;

/**
 * Makes a client that is not connected yet and queues no command while it is offline.
 *
 * `createClient` builds a class with every Redis command, which blocks the process for about 100 ms. That is too long
 * for each attempt to reconnect, and a duplicate takes under 1 ms.
 */
export function newClient(options: object): Client {
  template ??= createClient({ RESP: 2, disableOfflineQueue: true }) as Client;
  return template.duplicate(options);
}
