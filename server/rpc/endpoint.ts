import type { Decoder } from '../../shared/codec/decoder.js';
import type { Encoder } from '../../shared/codec/encoder.js';
import type { Tagged } from '../../shared/codec/tags.js';
import type { Serialized } from '../../shared/codec/serialize.js';
import { TabwireError, expectValid, type CloseReason } from '../../shared/errors.js';
import type { Port } from '../../shared/link/frame.js';
import type { MessageBuilder } from '../../shared/peer/message-builder.js';
import type { CallSettings, Endpoint, Task } from '../../shared/peer/endpoint.js';
import { suppressRejections, type PendingCall, type Resolve } from '../../shared/peer/outgoing.js';
import { Peer } from '../../shared/peer/peer.js';
import { Op } from '../../shared/protocol.js';
import { withInterrupt } from '../code/interrupt.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import { inScope } from '../code/scope.js';
import type { CallOptions } from '../types/functions.js';
import { reachable } from '../code/linker.js';
import { programOf, unlinkInline, type Program } from '../code/program.js';
import { Shipper, type Publisher } from '../code/shipper.js';
import { mapStack, rejectAtCallSite, type FindFunction } from '../code/stack.js';
import { DecodeBudget } from './decode-budget.js';
import { PageHandle, type HandleOwner } from './handle.js';
import type { AnyFunction } from '../types/values.js';
import type { Callbacks } from './callbacks.js';
import { Deadlines } from './deadlines.js';
import { MemoryBudget } from './memory-budget.js';
import type { BaseSession } from '../sessions/session.js';

/** The same for every session that one hub, or one attached process, drives. */
export interface EndpointSettings {
  /** The default timeout. */
  readonly timeout: number;
  readonly callbacks: Callbacks;
}

const NO_OPTIONS: CallOptions = {};

/** This process's side of its conversation with one tab. It is all the same wherever the tab's socket is. */
export class ServerEndpoint implements Endpoint, HandleOwner {
  readonly inPage = false;
  readonly guard: DecodeBudget;
  readonly ledger: MemoryBudget;
  readonly peer: Peer;
  readonly shipper: Shipper;
  readonly deadlines: Deadlines;

  readonly #session: BaseSession;
  readonly #settings: EndpointSettings;

  constructor(session: BaseSession, port: Port, publisher: Publisher, settings: EndpointSettings) {
    this.#session = session;
    this.#settings = settings;
    this.guard = new DecodeBudget(port.limits);
    this.ledger = new MemoryBudget(port.limits);
    this.peer = new Peer(this, port);
    this.shipper = new Shipper(this.peer, publisher);
    this.deadlines = new Deadlines(this.peer.outgoing);
  }

  /** Runs whatever `session.run` takes. It never throws. */
  run(fn: unknown, args: unknown[], options = NO_OPTIONS, callee?: AnyFunction): Promise<unknown> {
    let program: Program;
    try {
      program = programOf(fn, callee);
    } catch (error) {
      suppressRejections(args);
      return Promise.reject(error as Error);
    }
    return this.start(program, args, options);
  }

  /** `serialized` is `args`, if a broadcast has encoded them already. */
  start(program: Program, args: unknown[], options: CallOptions, serialized?: Serialized): Promise<unknown> {
    const { interceptor: half } = program.definition;
    if (!half) return this.#call(program, args, options, serialized);

    const invoke = (...changed: unknown[]): Promise<unknown> => this.#call(program, changed, options);
    return inScope(this.#session, async () => half(invoke, args));
  }

  /** Like `start`, for a broadcast, in which a promise for each session would cost as much as the rest. */
  startWith(
    resolve: Resolve,
    program: Program,
    args: unknown[],
    options: CallOptions,
    serialized?: Serialized,
  ): void {
    const { definition } = program;
    if (definition.interceptor) {
      resolve(this.start(program, args, options));
      return;
    }
    const settings = this.#settingsFor(program, options, serialized);
    this.peer.outgoing.callWith(resolve, Op.Run, this.shipper.target(definition), args, settings);
  }

  operate(op: Op, id: number, args: unknown[]): Promise<unknown> {
    return this.peer.call(op, id, args, {
      timeout: this.#settings.timeout,
      pausable: true,
      signal: withInterrupt(),
    });
  }

  close(reason: CloseReason, makeError?: () => TabwireError): void {
    this.peer.close(reason, makeError);
    this.shipper.close();
    this.deadlines.close();
  }

  watch(call: PendingCall): void {
    this.deadlines.watch(call);
  }

  reference(value: object, encoder: Encoder, draft: MessageBuilder): Tagged | undefined {
    const mark = value instanceof BrowserDefinition ? value : markOf(value);
    if (mark instanceof BrowserDefinition) return this.shipper.function(mark, draft);
    if (mark === 'value') return this.shipper.variable(value, draft);
    if (mark === 'kit') return this.shipper.kit(draft);

    const handle = PageHandle.of(value);
    if (handle) return ['$back', PageHandle.idIn(handle, this, () => encoder.where())];
    return typeof value === 'function' ? ['$callback', draft.export('callback', value)] : undefined;
  }

  dereference([tag, id, detail, callable]: Tagged, decoder: Decoder): unknown {
    if (tag === '$back') return this.peer.exported(id, 'callback');
    if (tag === '$copy') return decoder.child(detail);

    expectValid(tag === '$handle' && typeof detail === 'string', 'tag');
    const handle = new PageHandle(this, id as number, detail.slice(0, 200));
    return callable === true ? PageHandle.callable(handle) : handle;
  }

  disarm(then: object): unknown {
    return PageHandle.of(then);
  }

  task(op: Op, id: number): Task {
    const { callbacks } = this.#settings;
    if (op === Op.Apply) return callbacks.task(this.peer.exported(id, 'callback') as AnyFunction);
    if (op === Op.Exposed) return callbacks.exposedTask;
    throw new TabwireError('FORBIDDEN', 'A tab can only call the functions that it was given.');
  }

  enter(task: Task, args: unknown[]): unknown {
    return inScope(this.#session, task, args);
  }

  conceal(error: unknown): unknown {
    return this.#settings.callbacks.conceal(error, this.#session);
  }

  unsent(error: unknown): void {
    this.#settings.callbacks.unsent(error, this.#session);
  }

  restack(headline: string, stack: string, subject?: unknown): string {
    return mapStack(headline, stack, this.#functionFinder(subject as Program | undefined));
  }

  explain(error: unknown, subject: unknown): Promise<never> {
    const program = subject as Program | undefined;
    if (error instanceof ReferenceError && program) this.#unlink(program);
    if (error instanceof TabwireError && error.code === 'LOAD_FAILED' && 'hash' in error)
      this.shipper.unpinAll();
    return rejectAtCallSite(error);
  }

  #call(program: Program, args: unknown[], options: CallOptions, serialized?: Serialized): Promise<unknown> {
    const settings = this.#settingsFor(program, options, serialized);
    return this.peer.call(Op.Run, this.shipper.target(program.definition), args, settings);
  }

  #settingsFor(program: Program, options: CallOptions, serialized?: Serialized): CallSettings {
    const { definition } = program;
    const chosen = options.timeout ?? definition.timeout;
    const timeout = chosen ?? this.#settings.timeout;
    const pausable = chosen === undefined;
    const signal = withInterrupt(options.signal);

    // Thousands of calls in flight, to one session or to many, mostly have the same settings.
    const last = program.settings;
    const fits = last?.timeout === timeout && last.pausable === pausable && last.serialized === serialized;
    if (fits && !signal) return last;

    const settings = { timeout, pausable, signal, serialized, subject: program };
    if (!signal && (!serialized || program !== definition.program)) program.settings = settings;
    return settings;
  }

  /** A name that the page lacks may be one that the user is about to define, as at the REPL. So look again. */
  #unlink({ definition, inline }: Program): void {
    if (inline) unlinkInline(inline);
    for (const reached of reachable(definition, ({ linked }) => linked)) {
      if (reached.body) reached.stale = true;
      this.shipper.unpin(reached);
    }
  }

  /** Functions with the same text share a hash, so those that the failed call could reach come first. */
  #functionFinder(program: Program | undefined): FindFunction {
    return (hash) => {
      const matches = ({ linked }: BrowserDefinition): boolean => linked?.module.hash === hash;
      if (program?.inline && matches(program.definition)) return program.inline;

      const near = program ? [...reachable(program.definition, ({ linked }) => linked)] : [];
      const definition = near.find(matches) ?? this.shipper.definitions.find(matches);
      return definition?.body ?? definition?.lastInline?.deref();
    };
  }
}
