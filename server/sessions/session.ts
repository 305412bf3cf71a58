import { inspect } from 'node:util';
import { TabwireError, type CloseReason, type ErrorCode } from '../../shared/errors.js';
import type { Port } from '../../shared/link/frame.js';
import type { SessionInfo } from '../../shared/protocol.js';
import { SIGNAL, TIME, assertFunction, checkOptions, invalidArgument } from '../util/checks.js';
import { eitherSignal } from '../code/interrupt.js';
import { Scope, inScope } from '../code/scope.js';
import type { CallOptions } from '../types/functions.js';
import type { Log } from '../util/log.js';
import { printableLine } from '../util/printable.js';
import type { ChannelLoss } from '../relay/protocol.js';
import type { Script } from '../code/linker.js';
import type { ServerEndpoint } from '../rpc/endpoint.js';
import type { ChannelEnd } from '../local/transport.js';
import type { Session, SessionAuth, SessionData, SessionTarget } from '../types/sessions.js';

const LOSSES: ErrorCode[] = ['SESSION_CLOSED', 'OVERLOADED', 'CLUSTER_UNAVAILABLE'];

/** Checks the options of `with()` and lays them over the earlier ones. Every signal of a chain counts. */
export function mergeOptions(earlier: CallOptions, later: CallOptions): CallOptions {
  checkOptions(later, { timeout: TIME, signal: SIGNAL }, 'with()');
  const signal = earlier.signal && later.signal ? eitherSignal(earlier.signal, later.signal) : undefined;
  return { timeout: later.timeout ?? earlier.timeout, signal: signal ?? later.signal ?? earlier.signal };
}

/** The options of a `send`, which has no timeout unless it was given one. */
export function withoutDefaultTimeout(options: CallOptions): CallOptions {
  return { timeout: options.timeout ?? Infinity, signal: options.signal };
}

export function assertGroup(group: unknown, caller: string): void {
  if (typeof group !== 'string' || !group) throw invalidArgument(caller, 'the name of a group', group);
}

/** The groups of a session after it has joined or left one. */
export function regrouped(
  groups: readonly string[],
  verb: 'join' | 'leave',
  group: string,
): readonly string[] {
  if (verb === 'leave') return Object.freeze(groups.filter((name) => name !== group));
  return groups.includes(group) ? groups : Object.freeze([...groups, group]);
}

/** Takes the messages of a channel that may pass through other processes. */
export interface ChannelListener extends ChannelEnd {
  /** The channel has ended, although its session has not. */
  lost(loss: ChannelLoss): void;
}

/** A channel to a page. Closing it makes the page drop all that was held through it. */
export interface OpenChannel {
  readonly port: Port;
  close(): void;
}

/** A session as users see it, whichever process holds its socket. */
export abstract class BaseSession extends Scope {
  abstract readonly id: string;
  abstract readonly tabId: string;
  abstract get info(): SessionInfo;
  abstract get connected(): boolean;
  abstract get auth(): SessionAuth | undefined;
  abstract get groups(): readonly string[];
  /** Whether the tab shows a dialog, which stops the default timeout. */
  abstract readonly showsDialog: boolean;
  /** Whether the page must import its code, which then has to be published first. */
  abstract get strict(): boolean;
  /** Made on first use. */
  abstract get endpoint(): ServerEndpoint;

  abstract join(group: string): Promise<void>;
  abstract leave(group: string): Promise<void>;
  abstract close(): Promise<void>;

  /** Opens a channel to the page on behalf of another process. */
  abstract openChannel(end: ChannelListener): OpenChannel;
  /** Has the hub that holds the socket serve a module to this page. */
  abstract publish(module: Script): void;
  /** Ends the session because its tab has broken the protocol. */
  abstract endForProtocolError(): void;

  readonly #log: Log;
  #data: SessionData | undefined;
  readonly #booted = new Milestone<undefined>();
  readonly #ended = new Milestone<CloseReason>();

  constructor(log: Log) {
    super();
    this.#log = log;
  }

  /** This object under its public type. */
  get session(): Session {
    return this as unknown as Session;
  }

  /** Whether another process holds its socket. */
  // eslint-disable-next-line @typescript-eslint/class-literal-property-style -- A field would cost every session.
  get isRemote(): boolean {
    return false;
  }

  get data(): SessionData {
    return (this.#data ??= {});
  }

  get ready(): Promise<void> {
    return this.#booted.promise;
  }

  get closed(): Promise<CloseReason> {
    return this.#ended.promise;
  }

  get isReady(): boolean {
    return this.#booted.reached;
  }

  /** Why it has ended, if it has. */
  get closeReason(): CloseReason | undefined {
    return this.#ended.value;
  }

  markReady(): void {
    this.#booted.reach(undefined);
  }

  markClosed(reason: CloseReason): void {
    this.#ended.reach(reason);
    this.markReady();
  }

  run(fn: unknown, ...args: unknown[]): Promise<unknown> {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only looked for on the stack.
    return this.endpoint.run(fn, args, undefined, BaseSession.prototype.run);
  }

  runBare(fn: unknown, args: unknown[]): Promise<unknown> {
    return this.endpoint.run(fn, args);
  }

  send(fn: unknown, ...args: unknown[]): void {
    this.logFailureOf(this.endpoint.run(fn, args, withoutDefaultTimeout({})));
  }

  with(options: CallOptions): SessionTarget {
    return this.#configured(mergeOptions({}, options));
  }

  bind<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R {
    assertFunction(fn, 'bind');
    const enter = (work: () => R): R => inScope(this, work);
    return function (this: unknown, ...args: A): R {
      return enter(() => fn.apply(this, args));
    };
  }

  /** Sees to a call that nobody waits for. */
  logFailureOf(call: Promise<unknown>): void {
    const wasLive = !this.closeReason;
    call.catch((error: unknown) => {
      // A goodbye just before `close()` loses only its answer, and a page that has been left needs no more news.
      const reason = wasLive && error instanceof TabwireError && error.reason;
      if (reason === 'closed' || reason === 'unloaded') return;

      const what = `A send to session ${this.id} failed`;
      // These come in thousands when a tab is away, and their stacks say nothing.
      const isLoss = error instanceof TabwireError && LOSSES.includes(error.code);
      if (isLoss) this.#log.warnSparingly(`${what}. ${error.message}`);
      else this.#log.failure(what, error);
    });
  }

  override toString(): string {
    const { label, url } = this.info;
    const state = this.closeReason ? 'ended' : this.connected ? '' : 'away';
    const parts = ['Session', this.id, label && JSON.stringify(label.slice(0, 40)), url.slice(0, 80), state];
    return printableLine(`[${parts.filter(Boolean).join(' ')}]`);
  }

  toJSON(): object {
    const { id, tabId, info, connected, groups } = this;
    return { id, tabId, info, connected, groups };
  }

  [inspect.custom](): string {
    return this.toString();
  }

  #configured(options: CallOptions): SessionTarget {
    const target = {
      run: (fn: unknown, ...args: unknown[]): Promise<unknown> => this.endpoint.run(fn, args, options),
      send: (fn: unknown, ...args: unknown[]): void => {
        this.logFailureOf(this.endpoint.run(fn, args, withoutDefaultTimeout(options)));
      },
      with: (more: CallOptions): SessionTarget => this.#configured(mergeOptions(options, more)),
    };
    return target as SessionTarget;
  }
}

/** Something that happens once. Its promise is made only for those who ask. */
class Milestone<T> {
  reached = false;
  value: T | undefined;
  #promise: Promise<T> | undefined;
  #resolve: ((value: T) => void) | undefined;

  get promise(): Promise<T> {
    return (this.#promise ??= this.reached
      ? Promise.resolve(this.value as T)
      : new Promise((resolve) => (this.#resolve = resolve)));
  }

  reach(value: T): void {
    if (this.reached) return;
    this.reached = true;
    this.value = value;
    this.#resolve?.(value);
  }
}
