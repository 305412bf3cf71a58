import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Outcome } from './sessions.js';
import type { AnyFunction, Arguments, FromPageAll, InPage, InPageAll, Received, Untyped } from './values.js';

/** A function that runs in a tab. Called on the server, it runs in the current session. */
export interface BrowserFunction<F extends AnyFunction = AnyFunction> {
  (...args: Arguments<Parameters<F>>): Promise<Received<Awaited<ReturnType<F>>>>;
  /** For browser code: the same call with its original type. On the server it throws. */
  readonly local: F;
  /** Replaces the body, also for other browser functions and for handlers that are already in a page. */
  redefine(fn: F): void;
}

/** A function that runs on the server, in the scope of the session that calls it. */
export interface ServerFunction<F extends AnyFunction = AnyFunction> {
  (...args: FromPageAll<Parameters<F>>): Promise<InPage<Awaited<ReturnType<F>>>>;
  /** Replaces the body for every later call. */
  redefine(fn: F): void;
}

/** A variable for browser code. Each session gets its own copy of the server's `value` on first use. */
export interface BrowserValue<T> {
  value: T;
  readonly [Symbol.toStringTag]: 'BrowserValue';
}

/** The options of `browser()`. */
export interface BrowserOptions {
  /** Milliseconds that a call may take, in place of the hub's `timeout`. `Infinity` means no limit. */
  timeout?: number;
}

/** The options of `server()`. */
export interface ServerOptions {
  /** One Standard Schema for each argument. The function gets what the schemas put out. */
  args?: readonly StandardSchemaV1[];
}

/** The options of `with()`. */
export interface CallOptions {
  /** Milliseconds that a call may take. `Infinity` means no limit. */
  timeout?: number | undefined;
  /** Aborts the calls. */
  signal?: AbortSignal | undefined;
}

/** What becomes of a result `T`, for each way to run a function. */
export interface Outcomes<T> {
  one: Promise<T>;
  all: Promise<T[]>;
  settled: Promise<Outcome<T>[]>;
  nothing: undefined;
}

/** Runs a browser function, an inline function or a source string. `Way` picks what comes back. */
export interface Run<Way extends keyof Outcomes<unknown>> {
  <F extends AnyFunction>(
    fn: { readonly local: F },
    ...args: Arguments<Parameters<F>>
  ): Outcomes<Received<Awaited<ReturnType<F>>>>[Way];
  <A extends unknown[], R>(
    fn: ((...args: InPageAll<A>) => R) & { readonly local?: undefined },
    ...args: A
  ): Outcomes<Received<Awaited<R>>>[Way];
  <T = Untyped>(source: string, ...args: unknown[]): Outcomes<T>[Way];
}
