import type { Linked } from './linker.js';
import type { Program } from './program.js';
import type { AnyFunction } from '../types/values.js';

/**
 * Code that runs on the server around each call of a browser function from the server. It may call `invoke`
 * with other arguments than it was given, and runs in the session's scope.
 */
export type Interceptor = (
  invoke: (...args: unknown[]) => Promise<unknown>,
  args: unknown[],
) => Promise<unknown>;

/** What is known of a function that runs in the page. */
export class BrowserDefinition {
  /** The function that was marked. An inline function is not kept, since it would keep its whole closure. */
  body: AnyFunction | undefined;
  /** The inline function that it was made of, for as long as that lives: a stack is mapped by it. */
  lastInline: WeakRef<AnyFunction> | undefined;
  /** Found on first use, and found again once it is `stale`. */
  linked: Linked | undefined;
  stale = false;
  timeout: number | undefined;
  interceptor: Interceptor | undefined;
  /** What every call of the marked function runs. */
  program: Program | undefined;
}

/** What is known of a function that browser code may call. */
export class ServerDefinition {
  body: AnyFunction;
  /** Turns the arguments into what the body is to get, or throws `INVALID_ARGUMENTS`. */
  readonly check: ((args: unknown[]) => unknown[] | Promise<unknown[]>) | undefined;

  constructor(body: AnyFunction, check: ServerDefinition['check']) {
    this.body = body;
    this.check = check;
  }
}

/** What makes a thing fit to be linked. */
export type Mark = BrowserDefinition | ServerDefinition | 'value' | 'kit';

const marks = new WeakMap<object, Mark>();

export function mark<T extends object>(thing: T, as: Mark): T {
  marks.set(thing, as);
  return thing;
}

export function markOf(thing: unknown): Mark | undefined {
  return marks.get(thing as object);
}
