import { TabwireError } from '../../shared/errors.js';
import { KEEP_ONE_COPY, markedByAnyCopy } from './copies.js';
import type { Linked } from './linker.js';
import type { PageModule } from './page-module.js';
import type { AnyFunction } from '../types/values.js';

/**
 * Code that runs on the server around each call of a browser function from the server. It may call `invoke`
 * with other arguments than it was given, and runs in the session's scope. `logFailure` logs the error of a user's
 * function that it does not pass on.
 */
export type Interceptor = (
  invoke: (...args: unknown[]) => Promise<unknown>,
  args: unknown[],
  logFailure: (error: unknown) => void,
) => Promise<unknown>;

/** The server's record of a function that runs in the page. */
export class BrowserDefinition {
  /** The function that was marked. An inline function is not kept, since it would keep its whole closure. */
  body: AnyFunction | undefined;
  /** The inline function that this was made from. It is needed to map a stack to the user's source. */
  lastInline: WeakRef<AnyFunction> | undefined;
  /** Computed on first use, and again after `stale` has been set. */
  linked: Linked | undefined;
  stale = false;
  timeout: number | undefined;
  interceptor: Interceptor | undefined;
}

/** The server's record of a function that browser code may call. */
export class ServerDefinition {
  body: AnyFunction;
  /** Turns the arguments into what the body is to get, or throws `INVALID_ARGUMENTS`. */
  readonly check: ((args: unknown[]) => unknown[] | Promise<unknown[]>) | undefined;

  constructor(body: AnyFunction, check: ServerDefinition['check']) {
    this.body = body;
    this.check = check;
  }
}

/** Browser code may refer to a server variable only if its value has a mark. `'value'` marks a `browserValue`. */
export type Mark = BrowserDefinition | ServerDefinition | PageModule | 'value';

const marks = new WeakMap<object, Mark>();

export function mark<T extends object>(thing: T, as: Mark): T {
  marks.set(thing, as);
  markedByAnyCopy.add(thing);
  return thing;
}

/** Throws for a thing that another copy of tabwire has marked, which would be mistaken for a plain function or object. */
export function markOf(thing: unknown): Mark | undefined {
  const found = marks.get(thing as object);
  if (found !== undefined || !markedByAnyCopy.has(thing as object)) return found;
  throw new TabwireError(
    'NOT_SHIPPABLE',
    `This process has loaded two copies of tabwire, and one was given a function or value that the other has marked. ${KEEP_ONE_COPY}`,
  );
}
