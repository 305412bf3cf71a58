import { removerOf } from '../shared/abort.js';
import type { Encoder } from '../shared/codec/encoder.js';
import type { Tagged } from '../shared/codec/tags.js';
import { TabwireError, type CloseReason } from '../shared/errors.js';
import type { ModuleContext } from '../shared/page-module.js';
import type { Port } from '../shared/link/frame.js';
import type { MessageBuilder } from '../shared/peer/message-builder.js';
import type { Endpoint, Task } from '../shared/peer/endpoint.js';
import { Peer } from '../shared/peer/peer.js';
import { Op, type CodeMessage } from '../shared/protocol.js';
import { CodeRegistry } from './code-registry.js';
import { describe, plainCopy } from './dom-values.js';
import type { Loader } from './loader.js';
import { stackOf } from './webkit-stacks.js';

/** The part of a module's context that is the same on every channel of a session. */
export type SessionServices = Pick<
  ModuleContext,
  'holdTimeouts' | 'flush' | 'send' | 'shared' | 'lasting' | 'nonce' | 'unrecorded'
>;

type Callable = (...args: unknown[]) => unknown;

/** The page's side of its conversation with one process. */
export class PageEndpoint implements Endpoint {
  readonly inPage = true;
  readonly stackOf = stackOf;
  readonly peer: Peer;
  readonly fail: (error: unknown) => void;

  readonly #code: CodeRegistry;
  readonly #cleanups = new Set<() => void>();
  readonly #callbackIds = new WeakMap<object, number>();

  constructor(port: Port, loader: Loader, services: SessionServices, fail: (error: unknown) => void) {
    this.fail = fail;
    this.peer = new Peer(this, port);
    this.#code = new CodeRegistry(this.peer.imports, loader, {
      ...services,
      callSignal: () => this.peer.incoming.signal,
      onEnd: (cleanup) => this.#onEnd(cleanup),
    });
  }

  close(reason: CloseReason): void {
    this.peer.close(reason);
    for (const cleanup of [...this.#cleanups].reverse()) {
      try {
        if (this.#cleanups.delete(cleanup)) cleanup();
      } catch (error) {
        reportError(error);
      }
    }
  }

  reference(value: object, encoder: Encoder, message: MessageBuilder): Tagged {
    const callback = this.#callbackIds.get(value);
    if (callback) return ['$back', callback];

    const copy = plainCopy(value);
    if (copy) return ['$copy', 0, encoder.encode(copy)];
    return [
      '$handle',
      message.export('handle', value),
      describe(value).slice(0, 200),
      typeof value === 'function',
    ];
  }

  dereference(tagged: Tagged): unknown {
    const id = tagged[1] as number;
    switch (tagged[0]) {
      case '$back':
        return this.peer.exported(id, 'handle');
      case '$callback':
        return this.peer.imports.share(id, () => this.#callback(id));
      case '$code':
        return this.#code.function(id);
      case '$var':
        return this.#code.value(id);
      default:
        return this.#code.module(tagged[2] as string);
    }
  }

  copyOf(result: unknown): object | undefined {
    return plainCopy(result as object);
  }

  findTask(op: Op, id: number): Task {
    if (op === Op.Run) return this.#code.task(id);
    if (op === Op.Ping) return () => null;

    const target = this.peer.exported(id, 'handle') as Record<string, unknown> & Callable;
    if (op === Op.Apply) return (args) => target(...args);
    if (op === Op.Get) return ([key]) => target[key as string];
    if (op === Op.Set) return ([key, value]) => void (target[key as string] = value);
    return ([key, ...args]) => {
      const method = target[key as string];
      if (typeof method === 'function') return (method as Callable).apply(target, args);
      throw new TabwireError('NOT_FOUND', `${describe(target)} has no method "${String(key)}".`);
    };
  }

  runTask(task: Task, args: unknown[]): unknown {
    return task(args);
  }

  conceal(error: unknown): unknown {
    return error;
  }

  receiveCode(message: CodeMessage): Promise<void> | undefined {
    return this.#code.receive(message);
  }

  #callback(id: number): Callable {
    const callback: Callable = (...args) => this.peer.call(Op.Apply, id, args);
    this.#callbackIds.set(callback, id);
    return callback;
  }

  /** Code may still be running after the channel has closed. A cleanup that it adds then runs in the next microtask. */
  #onEnd(cleanup: () => void): () => void {
    this.#cleanups.add(cleanup);
    if (this.peer.closed) void Promise.resolve('closed' as const).then(this.close.bind(this));
    return removerOf(this.#cleanups, cleanup);
  }
}
