import { randomBytes } from 'node:crypto';
import { defineValue } from '../../shared/codec/tags.js';
import { PublicError, TabwireError, hasCode, usageError, type CloseReason } from '../../shared/errors.js';
import type { Task } from '../../shared/peer/endpoint.js';
import { invalidArgument, isObject } from '../util/checks.js';
import { ServerDefinition, markOf } from '../code/marks.js';
import { Quota, type Log } from '../util/log.js';
import type { AnyFunction } from '../types/values.js';
/** What callbacks need to know about the session that calls them. */
export interface CallingSession {
  readonly id: string;
  readonly closeReason: CloseReason | undefined;
}

/** A tab can make a function fail as often as it likes, and must not fill the log with that. */
const MAX_LOGGED_PER_MINUTE = 100;

/** Runs the server functions that tabs call, and decides how much of a failure a tab gets to see. */
export class Callbacks {
  readonly #log: Log;
  readonly #exposeErrors: boolean;
  readonly #exposed = new Map<unknown, { fn: AnyFunction }>();
  /** Errors about the tab's own request, such as invalid arguments. The tab gets to see these. */
  readonly #refusals = new WeakSet<object>();
  readonly #quotas = new WeakMap<CallingSession, Quota>();

  constructor(log: Log, exposeErrors: boolean) {
    this.#log = log;
    this.#exposeErrors = exposeErrors;
  }

  /** Gives server functions names, and returns a remover. A later use of a name replaces the earlier one. */
  expose(functions: unknown): () => void {
    if (!isObject(functions)) throw invalidArgument('expose', 'an object of server functions', functions);
    const entries = Object.entries(functions).map(([name, fn]) => {
      if (markOf(fn) instanceof ServerDefinition) return { name, fn: fn as AnyFunction };
      throw usageError(`"${name}" cannot be exposed: mark it with server() first.`);
    });

    for (const entry of entries) this.#exposed.set(entry.name, entry);
    return () => {
      for (const entry of entries)
        if (this.#exposed.get(entry.name) === entry) this.#exposed.delete(entry.name);
    };
  }

  /** Calls the exposed function that the first argument names. */
  readonly exposedTask: Task = ([name, ...args]) => {
    const entry = this.#exposed.get(name);
    if (entry) return this.task(entry.fn)(args);

    const shown = typeof name === 'string' ? name.slice(0, 100) : typeof name;
    return this.#refuse(
      new TabwireError('NOT_FOUND', `The hub exposes no function "${shown}". Add it with hub.expose().`),
    );
  };

  task(fn: AnyFunction): Task {
    const definition = markOf(fn);
    if (!(definition instanceof ServerDefinition)) return (args) => fn(...args);

    const run: Task = (args) => definition.body(...args);
    const { check } = definition;
    if (!check) return run;

    return (args) => {
      let checked: unknown[] | Promise<unknown[]>;
      try {
        checked = check(args);
      } catch (error) {
        return this.#refuse(error);
      }
      return Array.isArray(checked)
        ? run(checked)
        : checked.then(run, (error: unknown) => this.#refuse(error));
    };
  }

  /** Returns what the page may see of an error. An error that was not meant for the page is logged. */
  conceal(error: unknown, session: CallingSession): unknown {
    if (this.#refusals.delete(error as object)) return error;
    if (error instanceof PublicError) return withoutCause(error);

    const logId = randomBytes(4).toString('hex');
    if (!isSessionEnd(error, session) && this.#mayLog(session))
      this.#log.failure(`A server function failed in session ${session.id} (log id ${logId})`, error);
    if (this.#exposeErrors) return error;
    return new TabwireError(
      'SERVER_ERROR',
      `A server function failed. The server's log has it under ${logId}.`,
      { logId },
    );
  }

  resultNotSent(error: unknown, session: CallingSession): void {
    this.#log.warnSparingly(`A result for session ${session.id} was not sent. ${(error as Error).message}`);
  }

  #mayLog(session: CallingSession): boolean {
    const quota = this.#quotas.get(session) ?? new Quota(MAX_LOGGED_PER_MINUTE);
    this.#quotas.set(session, quota);
    return quota.take(() => {
      this.#log.warnSparingly(`More failures of session ${session.id} in this minute are left out.`);
    });
  }

  #refuse(error: unknown): never {
    if (error instanceof TabwireError) this.#refusals.add(error);
    throw error;
  }
}

/** Whether an error only reports that this session has ended, which is not worth logging. */
export function isSessionEnd(error: unknown, session: CallingSession): boolean {
  return hasCode(error, 'SESSION_CLOSED') && session.closeReason !== undefined;
}

/** Copies a public error without its `cause`, which is usually the internal error that it is meant to hide. */
function withoutCause(error: PublicError): PublicError {
  const shown = new PublicError(error.message);
  defineValue(shown, 'name', error.name, false);
  for (const [key, value] of Object.entries(error)) if (key !== 'cause') defineValue(shown, key, value);
  return shown;
}
