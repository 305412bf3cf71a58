import type { Bus, BusListener } from '../types/cluster.js';

/** What the bus uses of a client from the `redis` package. */
export interface RedisConnection {
  readonly isOpen: boolean;
  on(event: 'error', listener: (error: Error) => void): unknown;
  connect(): Promise<unknown>;
  subscribe(channels: string[], listener: (message: Buffer) => void, bufferMode: true): Promise<unknown>;
  publish(channel: string, message: Buffer): Promise<number>;
  destroy(): void;
}

/** How to reach a cluster's Redis. */
export interface RedisAddress {
  create(): RedisConnection;
  /** The server's address for the log. The whole URL may contain a password. */
  readonly host: string;
  /** The channel that all nodes subscribe to. Each node also subscribes to `<channel>:<node>`. */
  readonly channel: string;
}

const RETRY_DELAY = 500;
const CONNECT_TIMEOUT = 10_000;

/** A bus on Redis pub/sub. Its two connections, one to publish and one to listen, come and go together. */
export class RedisBus implements Bus {
  readonly #address: RedisAddress;
  readonly #node: string;
  readonly #listener: BusListener;
  #connections: RedisConnection[] = [];
  /** Set while both connections are ready. */
  #publisher: RedisConnection | undefined;
  /** Runs until the next attempt, or until the current one has taken too long. */
  #timer: NodeJS.Timeout | undefined;

  constructor(address: RedisAddress, node: string, listener: BusListener) {
    this.#address = address;
    this.#node = node;
    this.#listener = listener;
    this.#timer = setTimeout(() => void this.#connect());
  }

  async publish(data: Buffer, node?: string): Promise<number> {
    const { channel } = this.#address;
    const publisher = this.#publisher;
    try {
      return (await publisher?.publish(node === undefined ? channel : `${channel}:${node}`, data)) ?? 0;
    } catch (error) {
      if (publisher === this.#publisher) this.#fail(error);
      return 0;
    }
  }

  reconnect(): void {
    if (this.#publisher) this.#fail(new Error('it has stopped answering'));
  }

  close(): void {
    const connections = this.#connections;
    clearTimeout(this.#timer);
    this.#connections = [];
    this.#publisher = undefined;
    connections.forEach(destroy);
  }

  async #connect(): Promise<void> {
    const { channel } = this.#address;
    const connections: RedisConnection[] = (this.#connections = []);
    const isCurrent = (): boolean => connections === this.#connections;
    const fail = (error: unknown): void => {
      if (isCurrent()) this.#fail(error);
    };
    const open = async (): Promise<RedisConnection> => {
      const connection = this.#address.create();
      connections.push(connection);
      connection.on('error', fail);
      await connection.connect();
      // Destroying a client does not always reach a socket that is still connecting.
      if (!isCurrent()) destroy(connection);
      return connection;
    };

    this.#timer = setTimeout(fail, CONNECT_TIMEOUT, new Error('it does not answer'));
    try {
      const [publisher, subscriber] = await Promise.all([open(), open()]);
      const receive = (data: Buffer): void => {
        if (isCurrent()) this.#listener.receive(data);
      };
      await subscriber.subscribe([channel, `${channel}:${this.#node}`], receive, true);
      if (!isCurrent()) return;
      clearTimeout(this.#timer);
      this.#publisher = publisher;
      this.#listener.up();
    } catch (error) {
      fail(error);
    }
  }

  #fail(error: unknown): void {
    this.close();
    this.#timer = setTimeout(() => void this.#connect(), RETRY_DELAY * (0.5 + Math.random()));
    const { message, code = 'no connection' } = error as NodeJS.ErrnoException;
    this.#listener.down(`Redis at ${this.#address.host} failed (${message || code})`);
  }
}

function destroy(connection: RedisConnection): void {
  if (connection.isOpen) connection.destroy();
}
