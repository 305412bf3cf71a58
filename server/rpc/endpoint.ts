import type { Decoder } from '../../shared/codec/decoder.js';
import type { Encoder } from '../../shared/codec/encoder.js';
import type { Serialized } from '../../shared/codec/serialize.js';
import type { Tagged } from '../../shared/codec/tags.js';
import { TabwireError, expectValid, hasCode, type CloseReason } from '../../shared/errors.js';
import type { Port } from '../../shared/link/frame.js';
import type { Endpoint, Task } from '../../shared/peer/endpoint.js';
import { MessageBuilder } from '../../shared/peer/message-builder.js';
import { PendingCall, suppressRejections } from '../../shared/peer/outgoing.js';
import { Peer } from '../../shared/peer/peer.js';
import { Op } from '../../shared/protocol.js';
import { withInterrupt } from '../code/interrupt.js';
import { reachable } from '../code/linker.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import { PageModule, pageModuleSource } from '../code/page-module.js';
import { programOf, unlinkInline, type Program } from '../code/program.js';
import { inScope, type Scope } from '../code/scope.js';
import { Shipper, type ScriptPublisher } from '../code/shipper.js';
import { mapStack, rejectAtCallSite, type FindFunction } from '../code/stack.js';
import type { CallOptions } from '../types/functions.js';
import type { AnyFunction } from '../types/values.js';
import type { Callbacks, CallingSession } from './callbacks.js';
import { Deadlines, aborted, type StoppablePage } from './deadlines.js';
import { DecodeBudget } from './decode-budget.js';
import { PageHandle } from './handle.js';
import { MemoryBudget } from './memory-budget.js';

/** What all endpoints of one hub, or of one attached process, have in common. */
export interface EndpointSettings {
  /** The default timeout. */
  readonly timeout: number;
  readonly callbacks: Callbacks;
}

type EndpointSession = Scope & CallingSession & ScriptPublisher & StoppablePage;

const NO_OPTIONS: CallOptions = {};
/** An estimate of the memory that a call, an export or a signal takes beyond its values. */
const ENTRY_SIZE = 1024;

/** This process's end of its conversation with one page. It works the same whichever process holds the socket. */
export class ServerEndpoint implements Endpoint {
  readonly inPage = false;
  readonly decodeGuard: DecodeBudget;
  readonly memory: MemoryBudget;
  readonly peer: Peer;
  readonly shipper: Shipper;
  readonly deadlines: Deadlines;

  readonly #session: EndpointSession;
  readonly #settings: EndpointSettings;

  constructor(session: EndpointSession, port: Port, settings: EndpointSettings) {
    this.#session = session;
    this.#settings = settings;
    this.decodeGuard = new DecodeBudget(port.limits);
    this.memory = new MemoryBudget(port.limits);
    this.peer = new Peer(this, port);
    this.shipper = new Shipper(this.peer, session);
    this.deadlines = new Deadlines(this.peer, session);
  }

  /** An estimate of the memory that the page makes this process hold. */
  get footprint(): number {
    return this.memory.usedBytes + ENTRY_SIZE * this.peer.entryCount;
  }

  /** Runs whatever `session.run` accepts. Never throws: any failure rejects the promise. */
  run(fn: unknown, args: unknown[], options = NO_OPTIONS): Promise<unknown> {
    let program: Program;
    try {
      program = programOf(fn);
    } catch (error) {
      suppressRejections(args);
      return Promise.reject(error as Error);
    }
    return this.runProgram(program, args, options);
  }

  /** `serialized` is the encoded form of `args`, which a broadcast computes once for all its sessions. */
  runProgram(
    program: Program,
    args: unknown[],
    options: CallOptions,
    serialized?: Serialized,
  ): Promise<unknown> {
    const { interceptor } = program.definition;
    if (!interceptor) return this.call(Op.Run, program, args, options, serialized);

    const invoke = (...changed: unknown[]): Promise<unknown> => this.call(Op.Run, program, changed, options);
    return inScope(this.#session, async () => interceptor(invoke, args, (error) => this.conceal(error)));
  }

  /** Sends one call. `target` is the program to run, or the id of the handle to work on. */
  call(
    op: Op,
    target: Program | number,
    args: unknown[],
    options = NO_OPTIONS,
    serialized?: Serialized,
  ): Promise<unknown> {
    const { peer } = this;
    const program = typeof target === 'number' ? undefined : target;
    const signal = withInterrupt(options.signal);
    const message = new MessageBuilder(peer, true);
    let id: number;
    try {
      peer.outgoing.assertCanCall();
      id = typeof target === 'number' ? target : this.shipper.ensure(target.definition, message);
      if (serialized) message.body = serialized;
      else message.write(args, 'args');
      // These come last, because a getter among the arguments may have ended the session or aborted the signal.
      if (peer.closed) throw peer.closed();
      if (signal?.aborted) throw aborted(signal.reason);
    } catch (error) {
      message.discard();
      suppressRejections(args);
      return this.rejectCall(error, program);
    }

    const call = new PendingCall(peer.outgoing);
    const timeout = options.timeout ?? program?.definition.timeout;
    call.subject = program;
    call.pausable = timeout === undefined;
    this.deadlines.start(call, timeout ?? this.#settings.timeout, signal);
    return peer.outgoing.send(call, op, id, message);
  }

  close(reason: CloseReason, makeError?: () => TabwireError): void {
    this.peer.close(reason, makeError);
    this.shipper.close();
    this.deadlines.close();
  }

  reference(value: object, encoder: Encoder, message: MessageBuilder): Tagged | undefined {
    const mark = value instanceof BrowserDefinition ? value : markOf(value);
    if (mark instanceof BrowserDefinition) return this.shipper.encodeFunction(mark, message);
    if (mark instanceof PageModule) return this.shipper.encodeModule(mark, message);
    if (mark === 'value') return this.shipper.encodeVariable(value, message);

    const handle = PageHandle.of(value);
    if (handle) return ['$back', PageHandle.idIn(handle, this, () => encoder.where())];
    return typeof value === 'function' ? ['$callback', message.export('callback', value)] : undefined;
  }

  dereference([tag, id, detail, callable]: Tagged, decoder: Decoder): unknown {
    if (tag === '$back') return this.peer.exported(id, 'callback');
    if (tag === '$copy') return decoder.child(detail);

    expectValid(tag === '$handle' && typeof detail === 'string', 'tag');
    const handle = new PageHandle(this, id as number, detail.slice(0, 200));
    return callable === true ? PageHandle.callable(handle) : handle;
  }

  replaceThen(then: object): unknown {
    return PageHandle.of(then);
  }

  findTask(op: Op, id: number): Task {
    const { callbacks } = this.#settings;
    if (op === Op.Apply) return callbacks.task(this.peer.exported(id, 'callback') as AnyFunction);
    if (op === Op.Exposed) return callbacks.exposedTask;
    throw new TabwireError('FORBIDDEN', 'A tab can only call the functions that it was given.');
  }

  runTask(task: Task, args: unknown[]): unknown {
    return inScope(this.#session, task, args);
  }

  conceal(error: unknown): unknown {
    return this.#settings.callbacks.conceal(error, this.#session);
  }

  resultNotSent(error: unknown): void {
    this.#settings.callbacks.resultNotSent(error, this.#session);
  }

  mapStack(headline: string, stack: string, subject?: unknown): string {
    return mapStack(headline, stack, this.#functionFinder(subject as Program | undefined));
  }

  /** For a stack that the page has reported by itself. It keeps the frames of code that other processes have sent. */
  mapReportedStack(headline: string, stack: string): string {
    const find = this.#functionFinder(undefined);
    const isOwn = (hash: string): boolean =>
      pageModuleSource(hash) !== undefined ||
      this.shipper.definitions.some(({ linked }) => linked?.script.hash === hash);
    return mapStack(headline, stack, (hash) => find(hash) ?? (isOwn(hash) ? undefined : 'elsewhere'));
  }

  rejectCall(error: unknown, subject: unknown): Promise<never> {
    if (error instanceof ReferenceError && subject) this.#unlink(subject as Program);
    if (hasCode(error, 'LOAD_FAILED') && 'hash' in error) this.shipper.unpinAll();
    return rejectAtCallSite(error);
  }

  /** Has a program linked again on its next use, since the missing name may be about to be defined at the REPL. */
  #unlink({ definition, inline }: Program): void {
    if (inline) unlinkInline(inline);
    for (const reached of reachable(definition, ({ linked }) => linked)) {
      if (reached.body) reached.stale = true;
      this.shipper.unpin(reached);
    }
  }

  /** Functions with the same text share a hash, so those that the failed call could reach are preferred. */
  #functionFinder(program: Program | undefined): FindFunction {
    return (hash) => {
      const matches = ({ linked }: BrowserDefinition): boolean => linked?.script.hash === hash;
      if (program?.inline && matches(program.definition)) return program.inline;

      const reached = program ? [...reachable(program.definition, ({ linked }) => linked)] : [];
      const definition = reached.find(matches) ?? this.shipper.definitions.find(matches);
      return definition?.body ?? definition?.lastInline?.deref();
    };
  }
}
