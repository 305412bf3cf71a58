import type { Bus, BusListener, Subscribers } from '../../types/cluster.js';
import type { RedisAddress, RedisServer } from './address.js';
import { ConnectionGroup, type RedisConnection } from './connection.js';
import { connectTo, findPrimary } from './discovery.js';

const RETRY_DELAY = 500;
const CONNECT_TIMEOUT = 10_000;
const ROLE_CHECK_INTERVAL = 1000;
const PRIMARY_SEARCH_TIMEOUT = 3000;

/** A bus on Redis pub/sub. Its two connections, one to publish and one to listen, come and go together. */
export class RedisBus implements Bus {
  readonly #address: RedisAddress;
  /** The channel that all nodes subscribe to. Each node also subscribes to `<channel>:<node>`. */
  readonly #channel: string;
  readonly #node: string;
  readonly #listener: BusListener;
  /** The connections of the current attempt, and those of a search for the primary. */
  #group = new ConnectionGroup();
  #search: ConnectionGroup | undefined;
  /** Set while both connections are ready. */
  #publisher: RedisConnection | undefined;
  /** Runs until the next attempt, until the current one has taken too long, or until the next check of the role. */
  #timer: NodeJS.Timeout | undefined;

  constructor(address: RedisAddress, channel: string, node: string, listener: BusListener) {
    this.#address = address;
    this.#channel = channel;
    this.#node = node;
    this.#listener = listener;
    this.#timer = setTimeout(() => void this.#connect());
  }

  async publish(data: Buffer, node?: string): Promise<void> {
    const publisher = this.#publisher;
    try {
      await publisher?.command('PUBLISH', node === undefined ? this.#channel : this.#channelOf(node), data);
    } catch (error) {
      if (publisher === this.#publisher) this.#fail(error as Error);
    }
  }

  reconnect(): void {
    if (this.#publisher) this.#fail(this.#publisher.failure('it has stopped answering'));
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#publisher = undefined;
    this.#group.close();
    this.#search?.close();
  }

  /** Connects to `primary` if a search has just found it, and otherwise to the configured address. */
  async #connect(primary?: RedisServer): Promise<void> {
    const group = (this.#group = new ConnectionGroup());
    const fail = (error: Error): void => {
      if (!group.isClosed) this.#fail(error);
    };
    const receive = (data: Buffer): void => {
      if (!group.isClosed) this.#listener.receive(data);
    };

    this.#timer = setTimeout(() => fail(group.failure('it does not answer')), CONNECT_TIMEOUT);
    try {
      const publisher = await (primary ? group.add(primary).connect() : connectTo(this.#address, group));
      publisher.onError(fail);
      if (publisher.isReplica) await this.#leaveReplica(publisher, group);

      // If the node has moved to the primary, this group is closed: `add` throws, and `fail` ignores that.
      const subscriber = await group.add(publisher.server).connect();
      subscriber.onError(fail);
      await subscriber.subscribe([this.#channel, this.#channelOf(this.#node)], receive);
      const subscribers = await this.#listSubscribers(publisher);
      if (group.isClosed) return;

      clearTimeout(this.#timer);
      this.#publisher = publisher;
      if (publisher.mode === 'standalone') this.#watchRole(publisher, group);
      this.#listener.up(subscribers);
    } catch (error) {
      fail(error as Error);
    }
  }

  /** Finds the other nodes by their own channels. A server of a Redis Cluster knows only those that connect to it. */
  async #listSubscribers(connection: RedisConnection): Promise<Subscribers> {
    const start = this.#channelOf('');
    const pattern = start.replace(/[\\*?[\]]/g, '\\$&') + '[0-9a-f]'.repeat(this.#node.length);
    // The user may not be allowed to ask.
    const channels = await connection.command('PUBSUB', 'CHANNELS', pattern).catch(() => []);
    const nodes = (channels as string[]).map((channel) => channel.slice(start.length));
    return { nodes, isComplete: connection.mode === 'standalone' && nodes.includes(this.#node) };
  }

  /** A failover turns a primary into a replica without closing its connections, and no command fails afterwards. */
  #watchRole(publisher: RedisConnection, group: ConnectionGroup): void {
    const check = async (): Promise<void> => {
      await publisher.readRole();
      if (publisher.isReplica && !group.isClosed) await this.#leaveReplica(publisher, group);
      if (!group.isClosed) this.#watchRole(publisher, group);
    };
    this.#timer = setTimeout(() => void check(), ROLE_CHECK_INTERVAL);
  }

  /** Moves to the primary. If there is none to be had the node stays, since it still reaches the nodes on this replica. */
  async #leaveReplica(replica: RedisConnection, group: ConnectionGroup): Promise<void> {
    const search = (this.#search = new ConnectionGroup());
    const timer = setTimeout(() => search.close(), PRIMARY_SEARCH_TIMEOUT);
    const found = await findPrimary(this.#address, search).catch((error: unknown) => error as Error);
    clearTimeout(timer);
    search.close();
    if (group.isClosed) return;

    const problem = `Redis at ${replica.label} is a replica`;
    if (found instanceof Error) {
      this.#listener.warn(
        `${problem}, so nodes on other servers do not hear this one. It keeps looking for the primary: ${found.message}.`,
      );
      return;
    }
    this.close();
    void this.#connect(found.server);
    this.#listener.warn(`${problem}, so this node moves to the primary at ${found.label}.`);
  }

  #fail({ message }: Error): void {
    this.close();
    this.#timer = setTimeout(() => void this.#connect(), RETRY_DELAY * (0.5 + Math.random()));
    this.#listener.down(message);
  }

  #channelOf(node: string): string {
    return `${this.#channel}:${node}`;
  }
}
