import { isIP } from 'node:net';
import type { RedisServer } from './address.js';
import { newClient, type Client } from './client.js';

/** One connection to one server. It never reconnects, and its errors are phrases for the log that name the server. */
export class RedisConnection {
  readonly server: RedisServer;
  /** The server's address for the log, with no password. */
  readonly label: string;
  /** What the server last said of itself. Both stay unset if it does not know `HELLO`, as some proxies do not. */
  mode: string | undefined;
  role: string | undefined;

  readonly #client: Client;
  readonly #closing = new AbortController();

  constructor(server: RedisServer) {
    const { host = 'localhost', port = 6379, path, tls, servername } = server.socket;
    this.server = server;
    this.label = path ?? `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
    const socket = {
      ...server.socket,
      // Node sends no SNI unless it is told to, and SNI cannot hold an IP address.
      ...(tls && servername === undefined && !isIP(host) && { servername: host }),
      // Destroying a client does not reach a socket that is still connecting, but this does.
      signal: this.#closing.signal,
      // The bus reconnects, and looks for the right server again when it does.
      reconnectStrategy: false,
    };
    this.#client = newClient({ ...server, socket });
    this.onError(() => undefined);
  }

  /** A replica takes PUBLISH but does not pass it on to its primary, except in a Redis Cluster. */
  get isReplica(): boolean {
    return this.mode === 'standalone' && this.role === 'replica';
  }

  onError(listener: (error: Error) => void): void {
    this.#client.on('error', (error) => listener(this.#describe(error)));
  }

  async connect(): Promise<this> {
    await this.#explain(this.#client.connect());
    await this.readRole();
    return this;
  }

  /** It asks with `HELLO`, which every user may run. `ROLE` and `INFO` need a permission. */
  async readRole(): Promise<void> {
    const reply = await this.command('HELLO', '2').catch(() => undefined);
    if (!Array.isArray(reply)) return;
    this.mode = String(reply[reply.indexOf('mode') + 1]);
    this.role = String(reply[reply.indexOf('role') + 1]);
  }

  command(...args: (string | Buffer)[]): Promise<unknown> {
    return this.#explain(this.#client.sendCommand(args));
  }

  subscribe(channels: string[], listener: (message: Buffer) => void): Promise<unknown> {
    return this.#explain(this.#client.subscribe(channels, listener, true));
  }

  close(): void {
    if (this.#client.isOpen) this.#client.destroy();
    this.#closing.abort();
  }

  /** An error that says what is wrong with this server. */
  failure(why: string): Error {
    return new Error(`Redis at ${this.label} failed (${why})`);
  }

  #explain(work: Promise<unknown>): Promise<unknown> {
    return work.catch((error: unknown) => Promise.reject(this.#describe(error)));
  }

  #describe(error: unknown): Error {
    // Nobody reads the errors of a closed connection, unless it was closed for taking too long.
    if (this.#closing.signal.aborted) return this.failure('it does not answer');
    const { message = '', code = 'no connection' } = Object(error) as Partial<NodeJS.ErrnoException>;
    return this.failure(message.trim() || code);
  }
}

/** Connections that are closed together, also while they are still connecting. */
export class ConnectionGroup {
  readonly #connections: RedisConnection[] = [];
  #isClosed = false;

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** A new connection, which has yet to connect. */
  add(server: RedisServer): RedisConnection {
    if (this.#isClosed) throw this.failure('it does not answer');
    const connection = new RedisConnection(server);
    this.#connections.push(connection);
    return connection;
  }

  /** An error that blames the server which the group turned to last. */
  failure(why: string): Error {
    return this.#connections.at(-1)?.failure(why) ?? new Error(`Redis failed (${why})`);
  }

  close(): void {
    this.#isClosed = true;
    for (const connection of this.#connections) connection.close();
  }
}
