import { TabwireError, usageError } from '../../shared/errors.js';
import { TIME, assertFunction, checkOptions } from '../util/checks.js';
import { redefineEverywhere } from './shipper.js';
import type { AnyFunction } from '../types/values.js';
import { BrowserDefinition, mark, markOf } from './marks.js';
import { runBare } from './scope.js';
import type { BrowserFunction, BrowserOptions, BrowserValue } from '../types/functions.js';

/**
 * Marks `fn` as browser code. Called on the server, the result runs in the current session and gives a promise;
 * called in browser code, it is a direct call. `fn` may name other marked things, but no other server variable.
 */
export function browser<F extends AnyFunction>(fn: F, options: BrowserOptions = {}): BrowserFunction<F> {
  checkOptions(options, { timeout: TIME }, 'browser()');
  const definition = new BrowserDefinition();
  definition.body = unmarked(fn, 'browser');
  definition.timeout = options.timeout;
  return browserFunction(definition, fn.name) as BrowserFunction<F>;
}

/** Makes the function that users get for a definition, with its `local` and `redefine`. */
export function browserFunction(definition: BrowserDefinition, name: string): BrowserFunction {
  const call = (...args: unknown[]): Promise<unknown> => runBare(call, args);
  const local = (): never => {
    throw new TabwireError(
      'NO_SESSION',
      '.local is for browser code. On the server, call the function itself or use session.run(fn).',
    );
  };
  const redefine = (fn: AnyFunction): void => {
    redefineEverywhere(definition, unmarked(fn, 'redefine'));
  };

  Object.defineProperties(call, {
    name: { value: name },
    local: { value: mark(local, definition) },
    redefine: { value: redefine },
  });
  return mark(call, definition) as BrowserFunction;
}

/** Makes a variable for browser code, which reads and writes its `value`. Each session has its own copy. */
export function browserValue<T>(initial: T): BrowserValue<T> {
  const variable = Object.defineProperty({ value: initial }, Symbol.toStringTag, { value: 'BrowserValue' });
  return mark(variable, 'value') as BrowserValue<T>;
}

/** Checks that `fn` can become the body of a marked function. */
export function unmarked(fn: unknown, caller: string): AnyFunction {
  assertFunction(fn, caller);
  if (!markOf(fn)) return fn;
  throw usageError(
    `${caller}() takes a plain function, and this one is marked already. Wrap it: (...args) => fn(...args).`,
  );
}
