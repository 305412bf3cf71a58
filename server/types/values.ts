// Types that describe how values change as they cross the wire. docs/values.md explains the same rules.

import type { BrowserFunction, BrowserValue, ServerFunction } from './functions.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- Only `any` matches every parameter list. */
/** Any function at all. */
export type AnyFunction = (...args: any[]) => unknown;
/** What an untyped function is taken to return. */
export type Untyped = any;
/* eslint-enable @typescript-eslint/no-explicit-any */

declare const pageType: unique symbol;

/** The part that all handles have in common: a reference to a `T` that stays in the page. */
export interface HandleOf<T> {
  readonly [pageType]: T;
}

type MethodName<T> = { [K in keyof T]-?: T[K] extends AnyFunction ? K : never }[keyof T];
type ArgumentsOf<F> = F extends (...args: infer A) => unknown ? A : never;
type ResultOf<F> = F extends (...args: never[]) => infer R ? Received<Awaited<R>> : never;

/** An object that stays in the page. Passed back to its session, it is the very object again. */
export interface Handle<T = Untyped> extends HandleOf<T> {
  /** Reads a property. */
  get<K extends keyof T>(key: K): Promise<Received<Awaited<T[K]>>>;
  /** Writes a property. */
  set<K extends keyof T>(key: K, value: Argument<T[K]>): Promise<void>;
  /** Calls a method. */
  call<K extends MethodName<T>>(
    method: K,
    ...args: IsAny<T> extends true ? unknown[] : Arguments<ArgumentsOf<T[K]>>
  ): Promise<IsAny<T> extends true ? Untyped : ResultOf<T[K]>>;
  /** Runs a function in the page, with the object as its first argument. */
  run<A extends unknown[], R>(
    fn: { readonly local: (target: T, ...args: A) => R },
    ...args: Arguments<A>
  ): Promise<Received<Awaited<R>>>;
  run<A extends unknown[], R>(
    fn: (target: T, ...args: InPageAll<A>) => R,
    ...args: A
  ): Promise<Received<Awaited<R>>>;
  /** Lets the page drop the object, without waiting for garbage collection. It undoes nothing there. */
  dispose(): void;
  [Symbol.dispose](): void;
}

/** A function that stays in the page. Calling the handle calls it there. */
export type FunctionHandle<F> = ((...args: Arguments<ArgumentsOf<F>>) => Promise<ResultOf<F>>) & Handle<F>;

type IsAny<T> = 0 extends 1 & T ? true : false;

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- A `void` result stays `void`.
type Primitive = string | number | boolean | bigint | null | undefined | void;

/** What arrives as the same type on either side. */
type Copied = Primitive | Date | RegExp | URL | ArrayBuffer | ArrayBufferView | Blob | AbortSignal;

/** `Error` alone would match every object with a name and a message. */
type IsError<T> = T extends Error ? ('stack' extends keyof T ? true : false) : false;

type KeptObjects =
  | 'target'
  | 'currentTarget'
  | 'relatedTarget'
  | 'submitter'
  | 'detail'
  | 'data'
  | 'state'
  | 'error'
  | 'reason';

/** What the server gets of a DOM event: its plain fields, with handles for its targets. It has no methods. */
export type EventSnapshot<E = Event> = {
  readonly [
    K in keyof E as K extends Uppercase<K & string>
      ? never
      : K extends KeptObjects | 'touches' | 'changedTouches'
        ? K
        : E[K] extends Primitive
          ? K
          : never
  ]: Received<E[K]>;
};

/** What the server gets of a `DOMRect`. */
export type Rect = Record<'x' | 'y' | 'width' | 'height' | 'top' | 'right' | 'bottom' | 'left', number>;

/**
 * What a `T` from the page arrives as on the server. The compiler cannot tell a class from an interface, so
 * either is taken for a handle if it has methods, and for plain data if it has none.
 */
export type Received<T> = unknown extends T
  ? T
  : T extends Copied
    ? T
    : IsError<T> extends true
      ? T
      : T extends { readonly local: infer F extends AnyFunction }
        ? FunctionHandle<F>
        : T extends AnyFunction
          ? FunctionHandle<T>
          : T extends readonly unknown[]
            ? { [K in keyof T]: Received<T[K]> }
            : T extends EventTarget | Storage
              ? Handle<T>
              : ReceivedObject<T>;

type ReceivedObject<T> = T extends Event | Touch
  ? EventSnapshot<T>
  : T extends DOMRectReadOnly
    ? Rect
    : T extends NodeList | HTMLCollectionBase | FileList | TouchList
      ? Received<T[number]>[]
      : T extends ReadonlyMap<infer K, infer V>
        ? Map<Received<K>, Received<V>>
        : T extends ReadonlySet<infer V>
          ? Set<Received<V>>
          : T extends AsyncIterable<infer V> | Generator<infer V>
            ? AsyncIterableIterator<Received<V>>
            : T extends Record<string, unknown>
              ? { [K in keyof T]: Received<T[K]> }
              : [MethodName<T>] extends [never]
                ? { [K in keyof T]: Received<T[K]> }
                : Handle<T>;

/** What the server may send where the page expects a `T`. */
export type Sendable<T> = unknown extends T
  ? T
  : T extends Copied
    ? T
    : IsError<T> extends true
      ? T
      : T extends (...args: infer A) => infer R
        ? Callback<A, R> | { readonly local: T } | HandleOf<T>
        : T extends readonly unknown[]
          ? Readonly<{ [K in keyof T]: Argument<T[K]> }>
          : T extends EventTarget
            ? HandleOf<T>
            : T extends ReadonlyMap<infer K, infer V>
              ? ReadonlyMap<Sendable<K>, Sendable<V>>
              : T extends ReadonlySet<infer V>
                ? ReadonlySet<Sendable<V>>
                : T extends AsyncIterable<infer V>
                  ? AsyncIterable<Sendable<V>> | Generator<Sendable<V>>
                  : { [K in keyof T]: Argument<T[K]> } | HandleOf<T>;

/** A function that runs on the server when the page calls it with `A`. */
type Callback<A extends unknown[], R> = (
  ...args: { [K in keyof A]: Received<A[K]> }
) => undefined extends Awaited<R> ? unknown : Argument<Awaited<R>>;

/** An argument may also be a promise, such as that of another call. */
export type Argument<T> = Sendable<T> | Promise<Sendable<T>>;

/** What the server may pass to a browser function with the parameters `A`. */
export type Arguments<A extends unknown[]> = { [K in keyof A]: Argument<A[K]> };

/** What a `T` from the server arrives as in the page. */
export type InPage<T> = unknown extends T
  ? T
  : T extends Copied
    ? T
    : IsError<T> extends true
      ? T
      : T extends HandleOf<infer U>
        ? U
        : T extends Promise<infer U>
          ? InPage<U>
          : T extends BrowserFunction<infer F>
            ? F
            : T extends ServerFunction | BrowserValue<unknown>
              ? T
              : T extends (...args: infer A) => infer R
                ? (...args: FromPageAll<A>) => Promise<InPage<Awaited<R>>>
                : T extends ReadonlyMap<infer K, infer V>
                  ? Map<InPage<K>, InPage<V>>
                  : T extends ReadonlySet<infer V>
                    ? Set<InPage<V>>
                    : T extends AsyncIterable<infer V> | Generator<infer V>
                      ? AsyncIterableIterator<InPage<V>>
                      : { -readonly [K in keyof T]: InPage<T[K]> };

/** The parameters of an inline function that is given the arguments `A`. */
export type InPageAll<A extends readonly unknown[]> = { -readonly [K in keyof A]: InPage<A[K]> };

/** What browser code may pass where a server function expects a `T`. */
export type FromPage<T> = unknown extends T
  ? T
  : T extends Copied
    ? T
    : T extends HandleOf<infer U>
      ? T | U
      : T extends { readonly isTrusted: boolean; readonly timeStamp: number }
        ? T | Event
        : T extends
              | AnyFunction
              | Error
              | ReadonlyMap<unknown, unknown>
              | ReadonlySet<unknown>
              | AsyncIterable<unknown>
          ? T
          : { [K in keyof T]: FromPage<T[K]> };

/** What browser code may pass to a server function with the parameters `A`. */
export type FromPageAll<A extends unknown[]> = { [K in keyof A]: FromPage<A[K]> | Promise<FromPage<A[K]>> };
