import type { Subscribers } from '../types/cluster.js';

const JOIN_TIMEOUT = 5000;
/** A little longer than a heartbeat, so that each running node has both answered this one and named all that it knows. */
const DISCOVERY_TIME = 1200;

/** A new node's wait for the sessions of the nodes that are there already. */
export class Join {
  readonly done: Promise<void>;

  readonly #expected = new Set<string>();
  /** The nodes that have listed their sessions, or never will. */
  readonly #settled = new Set<string>();
  readonly #timers = [setTimeout(() => this.finish(), JOIN_TIMEOUT)];
  readonly #onDone: () => void;
  #resolve!: () => void;
  #knowsAllNodes = false;

  constructor(ownName: string, onDone: () => void) {
    this.#settled.add(ownName);
    this.#onDone = onDone;
    this.done = new Promise((resolve) => (this.#resolve = resolve));
  }

  /** Where the bus cannot name every node, the rest are those that are heard, or heard of, in the next moments. */
  connected({ nodes, isComplete }: Subscribers): void {
    this.heardOf(nodes);
    const endDiscovery = (): void => {
      this.#knowsAllNodes = true;
      this.#check();
    };
    if (isComplete) endDiscovery();
    // After a stall of this process, timers run before the messages that arrived meanwhile are read.
    else this.#timers.push(setTimeout(() => setImmediate(endDiscovery), DISCOVERY_TIME));
  }

  heardOf(nodes: string[]): void {
    if (!this.#knowsAllNodes) for (const node of nodes) this.#expected.add(node);
  }

  /** The node has listed its sessions, or has left. */
  settle(node: string): void {
    this.#settled.add(node);
    this.#check();
  }

  finish(): void {
    this.#timers.forEach(clearTimeout);
    this.#onDone();
    this.#resolve();
  }

  #check(): void {
    if (this.#knowsAllNodes && [...this.#expected].every((node) => this.#settled.has(node))) this.finish();
  }
}
