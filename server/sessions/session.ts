import { inspect } from 'node:util';
import { TabwireError, hasCode, type CloseReason, type ErrorCode } from '../../shared/errors.js';
import type { Port, ReceivedMessage } from '../../shared/link/frame.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import type { SessionInfo } from '../../shared/protocol.js';
import { SIGNAL, TIME, assertFunction, checkOptions, invalidArgument } from '../util/checks.js';
import { eitherSignal } from '../code/interrupt.js';
import { Scope, inScope } from '../code/scope.js';
import type { CallOptions } from '../types/functions.js';
import type { Log } from '../util/log.js';
import { printableLine } from '../util/printable.js';
import type { Script } from '../code/linker.js';
import { ServerEndpoint } from '../rpc/endpoint.js';
import type { Directory } from './directory.js';
import type { Filterable } from './filter.js';
import type { Session, SessionAuth, SessionData, SessionTarget } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';

const CONNECTION_ERRORS: ErrorCode[] = ['SESSION_CLOSED', 'OVERLOADED', 'CLUSTER_UNAVAILABLE'];

/** Checks the options of `with()` and merges them into the earlier ones. Any signal in a chain aborts the call. */
export function mergeOptions(earlier: CallOptions, later: CallOptions): CallOptions {
  checkOptions(later, { timeout: TIME, signal: SIGNAL }, 'with()');
  const signal = earlier.signal && later.signal ? eitherSignal(earlier.signal, later.signal) : undefined;
  return { timeout: later.timeout ?? earlier.timeout, signal: signal ?? later.signal ?? earlier.signal };
}

/** The options of a `send`, which has no timeout unless it was given one. */
export function withoutDefaultTimeout(options: CallOptions): CallOptions {
  return { timeout: options.timeout ?? Infinity, signal: options.signal };
}

function checkGroup(group: unknown, caller: string): string {
  if (typeof group === 'string' && group) return group;
  throw invalidArgument(caller, 'the name of a group', group);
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

/** What describes a page of a tab. A session is one, and this much of it is kept with the records of a tab that has gone. */
export interface PageSummary extends Filterable {
  /** When its session ended, as `Date.now()`, if it has. */
  readonly endedAt: number | undefined;
}

/** Logs the failure of a call that nobody awaits. */
export function logSendFailure(call: Promise<unknown>, page: PageSummary, log: Log): void {
  const wasLive = page.endedAt === undefined;
  call.catch((error: unknown) => {
    // These are expected: a send just before `close()` loses only its answer, and people leave pages at any time.
    const reason = wasLive && error instanceof TabwireError && error.reason;
    if (reason === 'closed' || reason === 'unloaded') return;

    const what = `A send to session ${page.id} failed`;
    // These errors come in thousands when a tab is away, and their stacks are of no use.
    if (hasCode(error, ...CONNECTION_ERRORS)) log.warnSparingly(`${what}. ${error.message}`);
    else log.failure(what, error);
  });
}

/** Why a channel has ended although its session has not. */
export type ChannelLoss = 'CLUSTER_UNAVAILABLE' | 'OVERLOADED';

/** The error for whatever needs a node of the cluster that cannot be reached. `consequence` says what that means. */
export function clusterUnavailable(consequence: string): TabwireError {
  const fix = 'Check Redis and the other nodes, and try again.';
  return new TabwireError('CLUSTER_UNAVAILABLE', `A node cannot be reached, so ${consequence}. ${fix}`);
}

/** Receives what a page sends on one channel. */
export interface ChannelListener {
  /** May throw if the messages break the protocol. */
  receive(messages: ReceivedMessage[]): void;
  lost(loss: ChannelLoss): void;
}

/** A channel to a page. Closing it makes the page release everything that was created through it. */
export interface Channel {
  readonly port: Port;
  close(): void;
}

/** A session as users see it, whichever process holds its socket. */
export abstract class BaseSession extends Scope implements PageSummary {
  abstract readonly id: string;
  abstract readonly tabId: string;
  /** Pages with the same `tabId` and another lineage are of another tab, such as a duplicate. */
  abstract readonly lineage: string | undefined;
  abstract get info(): SessionInfo;
  abstract get connected(): boolean;
  abstract get auth(): SessionAuth | undefined;
  abstract get groups(): readonly string[];
  /** Whether the tab shows a dialog, which stops the default timeout. */
  abstract readonly showsDialog: boolean;
  /** The `alert`, `confirm` or `prompt` that stops the page, if the page has told of one. */
  abstract readonly nativeDialog: NativeDialog | undefined;
  /** Whether the page must import its code, which then has to be published first. */
  abstract readonly strict: boolean;
  /** This process's end of its conversation with the page. It is created on first use. */
  abstract get endpoint(): ServerEndpoint;

  protected abstract regroup(verb: 'join' | 'leave', group: string): Promise<void>;
  abstract close(): Promise<void>;

  /** Opens a channel to the page on behalf of another process. */
  abstract openChannel(listener: ChannelListener): Channel;
  /** Has the hub that holds the socket serve a script to this page. */
  abstract publish(script: Script): void;
  /** Ends the session because its tab has broken the protocol. */
  abstract endForProtocolError(): void;

  /** The state that the directory saw last. A `change` event is due when the present one differs. */
  announced: { info: SessionInfo; connected: boolean } | undefined;
  endedAt: number | undefined;

  readonly #directory: Directory;
  #data: SessionData | undefined;
  readonly #booted = new Milestone<undefined>();
  readonly #ended = new Milestone<CloseReason>();

  constructor(directory: Directory) {
    super();
    this.#directory = directory;
  }

  /** This object under its public type. */
  get session(): Session {
    return this as unknown as Session;
  }

  /** Whether another process holds its socket. */
  // eslint-disable-next-line @typescript-eslint/class-literal-property-style -- A field would take memory in every session.
  get isRemote(): boolean {
    return false;
  }

  /** Whether the node that holds its socket cannot be reached. The page may well be connected there. */
  // eslint-disable-next-line @typescript-eslint/class-literal-property-style -- A field would take memory in every session.
  get isCutOff(): boolean {
    return false;
  }

  get tab(): Tab {
    return this.#directory.tabOf(this);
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
    this.endedAt ??= Date.now();
    this.#ended.reach(reason);
    this.markReady();
  }

  run(fn: unknown, ...args: unknown[]): Promise<unknown> {
    return this.endpoint.run(fn, args);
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

  async join(group: string): Promise<void> {
    await this.regroup('join', checkGroup(group, 'join'));
  }

  async leave(group: string): Promise<void> {
    await this.regroup('leave', checkGroup(group, 'leave'));
  }

  bind<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R {
    assertFunction(fn, 'bind');
    const enter = (work: () => R): R => inScope(this, work);
    return function (this: unknown, ...args: A): R {
      return enter(() => fn.apply(this, args));
    };
  }

  logFailureOf(call: Promise<unknown>): void {
    logSendFailure(call, this, this.#directory.log);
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

  protected createEndpoint(port: Port): ServerEndpoint {
    const endpoint = new ServerEndpoint(this, port, this.#directory.endpointSettings);
    endpoint.deadlines.setPaused(this.showsDialog);
    if (this.closeReason) endpoint.close(this.closeReason);
    return endpoint;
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

/** Something that happens once. Its promise is created on demand, which saves memory in idle sessions. */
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
