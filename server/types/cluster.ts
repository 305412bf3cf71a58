/** The nodes that a bus found when it connected. */
export interface Subscribers {
  nodes: string[];
  /** Whether these are all. */
  isComplete: boolean;
}

/** Receives the events of a {@link Bus}. */
export interface BusListener {
  receive(data: Buffer): void;
  /** It has connected, for the first time or again. */
  up(subscribers: Subscribers): void;
  /** It has lost its connection or failed to get one, and will keep trying. */
  down(why: string): void;
  /** Something is amiss, although the bus is not down. */
  warn(message: string): void;
}

/** Carries messages between nodes. It keeps one sender's messages in order, and may drop any of them. */
export interface Bus {
  /** Sends to one node, or else to all nodes including this one. It never rejects. */
  publish(data: Buffer, node?: string): Promise<void>;
  /** Replaces a connection that has stopped answering. */
  reconnect(): void;
  close(): void;
}

/** The key of a cluster's one method. It is a global symbol, since a bundle may hold this module twice. */
export const OPEN_BUS = Symbol.for('tabwire.openBus');

/** The value of the `cluster` option, as `redisCluster` makes it. Its insides are not public. */
export interface Cluster {
  readonly [OPEN_BUS]: (node: string, listener: BusListener) => Bus;
}
