import { DEFAULT_LIMITS } from '../../../server/util/defaults.js';
import type { Tagged } from '../../../shared/codec/tags.js';
import type { Packet } from '../../../shared/link/frame.js';
import type { Endpoint, Task } from '../../../shared/peer/endpoint.js';
import type { MessageBuilder } from '../../../shared/peer/message-builder.js';
import { Peer } from '../../../shared/peer/peer.js';
import { Op, type CodeMessage, type WireLimits } from '../../../shared/protocol.js';

type AnyFunction = (...args: any[]) => unknown;

/** A peer with the simplest possible endpoint. Its messages stay in `outbox` until the test passes them on. */
export class Side implements Endpoint {
  readonly inPage: boolean;
  readonly peer: Peer;
  /** What the other side can call by name. */
  readonly functions: Record<string, AnyFunction> = {};
  readonly outbox: Packet[] = [];
  /** The errors that user code has thrown here. */
  readonly thrown: unknown[] = [];
  backlog = 0;
  receiveCode?: (message: CodeMessage) => Promise<void> | undefined;

  constructor(inPage: boolean, limits: WireLimits) {
    this.inPage = inPage;
    const backlog = () => this.backlog;
    this.peer = new Peer(this, {
      limits,
      post: (packet) => void this.outbox.push(packet),
      get backlog() {
        return backlog();
      },
    });
  }

  call(name: string, ...args: unknown[]): Promise<any> {
    return this.peer.call(Op.Exposed, 0, [name, ...args]);
  }

  /** The type of each message that waits in the outbox. */
  get queuedTypes(): number[] {
    return this.outbox.map(({ text }) => JSON.parse(text)[0]);
  }

  /** Handles messages as one batch. */
  receive(...messages: unknown[]) {
    const frame = { size: 0, holders: 0 };
    this.peer.receive(messages.map((message) => ({ channel: 1, message, bytes: undefined, frame })));
  }

  /** Delivers everything in the outbox as one batch. */
  passTo(other: Side) {
    const frame = { size: 0, holders: 0 };
    const packets = this.outbox.splice(0);
    other.peer.receive(
      packets.map(({ text, bytes }) => ({ channel: 1, message: JSON.parse(text), bytes, frame })),
    );
  }

  reference(value: object, _: unknown, message: MessageBuilder): Tagged | undefined {
    return typeof value === 'function' ? ['$callback', message.export('callback', value)] : undefined;
  }

  dereference(tagged: Tagged) {
    const id = tagged[1] as number;
    return this.peer.imports.share(
      id,
      () =>
        (...args: unknown[]) =>
          this.peer.call(Op.Apply, id, args),
    );
  }

  findTask(op: Op, id: number): Task {
    if (op === Op.Exposed) return ([name, ...args]) => this.functions[name as string](...args);
    const callback = this.peer.exported(id, 'callback') as AnyFunction;
    return (args) => callback(...args);
  }

  runTask(task: Task, args: unknown[]) {
    return task(args);
  }

  conceal(error: unknown) {
    this.thrown.push(error);
    return error;
  }
}

/** Lets pending promises run. */
export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A server's and a page's peer, connected in memory. */
export function pair(limits: Partial<WireLimits> = {}) {
  const [server, page] = [false, true].map((inPage) => new Side(inPage, { ...DEFAULT_LIMITS, ...limits }));

  /** Passes messages both ways until `promise` has settled, and gives its outcome. */
  async function until<T>(promise: Promise<T>): Promise<T> {
    let settled = false;
    void Promise.allSettled([promise]).then(() => (settled = true));
    for (let turns = 0; !settled; turns++) {
      if (turns === 10_000) throw new Error('The promise never settled.');
      server.passTo(page);
      page.passTo(server);
      await turn();
    }
    return promise;
  }
  return { server, page, until };
}
