import { AsyncLocalStorage } from 'node:async_hooks';
import { TabwireError } from '../../shared/errors.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import { FLAG, assertFunction, checkOptions, invalidArgument } from '../util/checks.js';
import { otherCopiesHint } from './copies.js';
import type { Session } from '../types/sessions.js';
import type { Run } from '../types/functions.js';

/** Where a bare call goes, which is one that names no session. A session is a scope, and so is the REPL's target. */
export abstract class Scope {
  abstract get session(): Session | undefined;
  abstract runBare(fn: unknown, args: unknown[]): Promise<unknown>;
}

const storage = new AsyncLocalStorage<Scope | undefined>();

/** Runs `work` in a scope, or outside any. */
export function inScope<A extends unknown[], R>(
  scope: Scope | undefined,
  work: (...args: A) => R,
  ...args: A
): R {
  return storage.run(scope, work, ...args);
}

/** Runs `fn` with `session` as the current session, also after its `await`s. Returns what `fn` returns. */
export function withSession<T>(session: Session, fn: () => T): T {
  assertSession(session, 'withSession');
  assertFunction(fn, 'withSession');
  return storage.run(session, fn);
}

/** The session that bare calls go to. With `required` it throws `NO_SESSION` in place of giving `undefined`. */
export function currentSession(options: { required: true }): Session;
export function currentSession(options?: { required?: boolean }): Session | undefined;
export function currentSession(options?: { required?: boolean }): Session | undefined {
  const session = storage.getStore()?.session;
  if (options !== undefined) checkOptions(options, { required: FLAG }, 'currentSession()');
  if (session ?? !options?.required) return session;
  throw new TabwireError(
    'NO_SESSION',
    `There is no current session. Use withSession(session, fn) to set one.${otherCopiesHint()}`,
  );
}

export function assertSession(session: unknown, caller: string): asserts session is Scope {
  if (session instanceof Scope) return;
  const { code, message } = invalidArgument(caller, 'a session', session);
  throw new TabwireError(code, message + otherCopiesHint());
}

/** Runs a function in the current scope. */
export function runBare(fn: unknown, args: unknown[]): Promise<unknown> {
  return storage.getStore()?.runBare(fn, args) ?? noSession(args);
}

export function noSession(args: unknown[]): Promise<never> {
  suppressRejections(args);
  const message =
    'There is no current session to run this in. Use hub.all(fn) for every tab, session.run(fn) for one, ' +
    `or withSession(session, fn) to set the scope.${otherCopiesHint()}`;
  return Promise.reject(new TabwireError('NO_SESSION', message));
}

/** Runs a function or a source string in the current session. */
export const remoteExec = ((fn: unknown, ...args: unknown[]) => runBare(fn, args)) as Run<'one'>;
