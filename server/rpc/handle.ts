import { inspect } from 'node:util';
import { TabwireError } from '../../shared/errors.js';
import type { ImportRef } from '../../shared/peer/imports.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import { Op } from '../../shared/protocol.js';
import { printableLine } from '../util/printable.js';

import type { ServerEndpoint } from './endpoint.js';

/** The contents of some handles' objects, as text that is safe to print. */
export type Previews = Map<PageHandle, string>;

const functionHandles = new WeakMap<object, PageHandle>();

/** A reference to an object in a page. Users know it as `Handle<T>`. */
export class PageHandle {
  readonly #endpoint: ServerEndpoint;
  readonly #ref: ImportRef;
  readonly #description: string;

  constructor(endpoint: ServerEndpoint, id: number, description: string) {
    this.#endpoint = endpoint;
    this.#ref = { id, count: 1 };
    this.#description = description;
    endpoint.peer.imports.track(this, this.#ref);
  }

  /** The handle that a value is, or that a callable handle stands for. */
  static of(value: object): PageHandle | undefined {
    return value instanceof PageHandle ? value : functionHandles.get(value);
  }

  /** The page's id for the object, if `endpoint` may use it. `where` names the value in the error. */
  static idIn(handle: PageHandle, endpoint: ServerEndpoint, where: () => string): number {
    if (handle.#endpoint !== endpoint) {
      throw new TabwireError(
        'WRONG_SESSION',
        `${where()} is a handle from another session. A handle works only in the page that it came from.`,
      );
    }
    if (handle.#ref.count) return handle.#ref.id;
    throw new TabwireError('HANDLE_RELEASED', `${where()} was disposed of. Get it from the page again.`);
  }

  /** The same handle as a function that calls the page's. */
  static callable(handle: PageHandle): object {
    const fn = (...args: unknown[]): Promise<unknown> => {
      const result = handle.#operate(Op.Apply, args);
      // A tab can send a function where server code expects a method such as `toJSON`. That code does not handle the
      // promise that it gets, and an unhandled rejection would let the tab crash the process.
      result.catch(() => undefined);
      return result;
    };

    const methods = ['get', 'set', 'call', 'run', 'dispose', 'toString', 'toJSON'];
    for (const key of [...methods, Symbol.dispose, inspect.custom]) {
      const method = (handle as unknown as Record<PropertyKey, () => unknown>)[key];
      Object.defineProperty(fn, key, { value: method?.bind(handle) });
    }
    functionHandles.set(fn, handle);
    return fn;
  }

  get(key: unknown): Promise<unknown> {
    return this.#operate(Op.Get, [key]);
  }

  set(key: unknown, value: unknown): Promise<unknown> {
    return this.#operate(Op.Set, [key, value]);
  }

  call(...methodAndArgs: unknown[]): Promise<unknown> {
    return this.#operate(Op.Method, methodAndArgs);
  }

  run(fn: unknown, ...args: unknown[]): Promise<unknown> {
    return this.#endpoint.run(fn, [this, ...args]);
  }

  dispose(): void {
    this.#endpoint.peer.imports.release(this.#ref);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  toString(): string {
    return printableLine(this.#description);
  }

  toJSON(): string {
    return this.toString();
  }

  /** `util.inspect` passes on the options that it was given, so the terminal can supply previews. */
  [inspect.custom](_depth?: number, options?: { previews?: Previews }): string {
    if (!this.#ref.count) return `${this.toString()} (disposed)`;
    return options?.previews?.get(this) ?? this.toString();
  }

  #operate(op: Op, args: unknown[]): Promise<unknown> {
    try {
      const id = PageHandle.idIn(this, this.#endpoint, () => `The handle ${this.toString()}`);
      return this.#endpoint.call(op, id, args);
    } catch (error) {
      suppressRejections(args);
      return Promise.reject(error as Error);
    }
  }
}
