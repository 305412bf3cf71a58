import { inspect } from 'node:util';
import { TabwireError } from '../../shared/errors.js';
import type { ImportRef } from '../../shared/peer/imports.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { Peer } from '../../shared/peer/peer.js';
import { Op } from '../../shared/protocol.js';
import { printableLine } from '../util/printable.js';

/** What a handle needs of the session that it came from. */
export interface HandleOwner {
  readonly peer: Peer;
  run(fn: unknown, args: unknown[]): Promise<unknown>;
  operate(op: Op, id: number, args: unknown[]): Promise<unknown>;
}

const functionHandles = new WeakMap<object, PageHandle>();

/** The stand-in for an object in a page. Users know it as `Handle<T>`. */
export class PageHandle {
  readonly #owner: HandleOwner;
  readonly #claim: ImportRef;
  readonly #description: string;

  constructor(owner: HandleOwner, id: number, description: string) {
    this.#owner = owner;
    this.#claim = { id, count: 1 };
    this.#description = description;
    owner.peer.imports.track(this, this.#claim);
  }

  /** The handle that a value is, or that a callable handle stands for. */
  static of(value: object): PageHandle | undefined {
    return value instanceof PageHandle ? value : functionHandles.get(value);
  }

  /** The page's id for the object, if `owner` may use it. `where` names the value in the error. */
  static idIn(handle: PageHandle, owner: HandleOwner, where: () => string): number {
    if (handle.#owner !== owner) {
      throw new TabwireError(
        'WRONG_SESSION',
        `${where()} is a handle from another session. A handle works only in the page that it came from.`,
      );
    }
    if (handle.#claim.count) return handle.#claim.id;
    throw new TabwireError('HANDLE_RELEASED', `${where()} was disposed of. Get it from the page again.`);
  }

  /** The same handle as a function that calls the page's. */
  static callable(handle: PageHandle): object {
    const fn = (...args: unknown[]): Promise<unknown> => {
      const result = handle.#operate(Op.Apply, args);
      // A tab can put a function where a string's method or `toJSON` is expected. Code that calls it does not
      // know that it has a promise, and the tab must not get to end the process by rejecting that.
      result.catch(() => undefined);
      return result;
    };

    for (const key of [
      'get',
      'set',
      'call',
      'run',
      'dispose',
      'toString',
      'toJSON',
      Symbol.dispose,
      inspect.custom,
    ]) {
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
    return this.#owner.run(fn, [this, ...args]);
  }

  dispose(): void {
    this.#owner.peer.imports.release(this.#claim);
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

  [inspect.custom](): string {
    return this.#claim.count ? this.toString() : `${this.toString()} (disposed)`;
  }

  #operate(op: Op, args: unknown[]): Promise<unknown> {
    try {
      return this.#owner.operate(
        op,
        PageHandle.idIn(this, this.#owner, () => `The handle ${this.toString()}`),
        args,
      );
    } catch (error) {
      suppressRejections(args);
      return Promise.reject(error as Error);
    }
  }
}
