import { serialize, type Serialized } from '../../shared/codec/serialize.js';
import { TabwireError } from '../../shared/errors.js';
import { joinBytes } from '../../shared/link/frame.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { CallOptions, Run } from '../types/functions.js';
import type { Log } from '../util/log.js';
import { printableLine } from '../util/printable.js';
import { linkedOf, reachable } from '../code/linker.js';
import { programOf, type Program } from '../code/program.js';
import { hurryLinks } from '../local/flush-scheduler.js';
import { checkFilter, connectedByDefault } from './filter.js';
import { Gathering } from './gathering.js';
import { mergeOptions, withoutDefaultTimeout, type BaseSession } from './session.js';
import type { Outcome, SessionFilter, Target } from '../types/sessions.js';

/** A call to many sessions failed in at least one of them. */
export class BroadcastError extends TabwireError {
  /** How it went in every session, the successful ones too. */
  readonly outcomes: Outcome[];

  constructor(outcomes: Outcome[]) {
    const failures = outcomes.filter((outcome) => outcome.status === 'rejected');
    const cause: unknown = failures[0]?.reason;
    const first =
      cause instanceof Error ? cause.message : typeof cause === 'string' ? cause : 'see its outcome';
    super(
      'BROADCAST_FAILED',
      `The call failed in ${failures.length} of ${outcomes.length} sessions, first with: ${printableLine(first.slice(0, 500))} ` +
        '(`outcomes` has every result; allSettled() does not reject)',
      { cause },
    );
    this.outcomes = outcomes;
  }

  static {
    this.prototype.name = 'BroadcastError';
  }
}

/** Where a broadcast finds its sessions. */
export interface Audience {
  readonly log: Log;
  readonly limits: WireLimits;
  /** Pending while a new node has yet to hear from the others, and so would find too few. */
  readonly joining?: Promise<void> | undefined;
  /** The sessions that match every filter. It answers at once, so that calls keep their order. */
  select(filters: readonly SessionFilter[]): BaseSession[];
}

/** Thrown to leave the encoder when the arguments hold something that each session gets its own form of. */
const NOT_SHARED = new Error('not shared');

/** The sessions of a large broadcast whose calls leave together. */
const WAVE = 64;

/** A set of filters and call options. Narrowing one makes another. */
export class Broadcast implements Target {
  readonly #audience: Audience;
  readonly #filters: readonly SessionFilter[];
  readonly #options: CallOptions;

  constructor(audience: Audience, filters: readonly SessionFilter[] = [], options: CallOptions = {}) {
    this.#audience = audience;
    this.#filters = filters;
    this.#options = options;
  }

  where(filter: SessionFilter): Target {
    return new Broadcast(this.#audience, [...this.#filters, checkFilter(filter)], this.#options);
  }

  with(options: CallOptions): Target {
    return new Broadcast(this.#audience, this.#filters, mergeOptions(this.#options, options));
  }

  readonly all = (async (fn: unknown, ...args: unknown[]): Promise<unknown[]> => {
    const gathering = await this.#gather(fn, args);
    if (gathering.hasFailures) throw new BroadcastError(gathering.outcomes());
    return gathering.values;
  }) as Run<'all'>;

  readonly allSettled = (async (fn: unknown, ...args: unknown[]): Promise<Outcome[]> =>
    (await this.#gather(fn, args)).outcomes()) as Run<'settled'>;

  readonly send = ((fn: unknown, ...args: unknown[]): void => {
    try {
      const [program, serialized] = this.#prepare(fn, args);
      const options = withoutDefaultTimeout(this.#options);
      const send = (): void => {
        for (const session of this.#audience.select(this.#filters))
          session.logFailureOf(session.endpoint.start(program, args, options, serialized));
      };
      if (this.#audience.joining) void this.#audience.joining.then(send);
      else send();
    } catch (error) {
      this.#audience.log.failure('A send failed', error);
    }
  }) as Run<'nothing'>;

  async #gather(fn: unknown, args: unknown[]): Promise<Gathering> {
    const [program, serialized] = this.#prepare(fn, args);
    if (this.#audience.joining) await this.#audience.joining;
    const sessions = this.#audience.select(connectedByDefault(this.#filters));
    const gathering = new Gathering(sessions);
    sessions.forEach(({ endpoint: driver }, index) => {
      driver.startWith(gathering.resolverOf(index), program, args, this.#options, serialized);
      // The first tabs work while the calls to the others are made.
      if (index % WAVE === WAVE - 1) hurryLinks();
    });
    await gathering.done;
    return gathering;
  }

  /** Does once what is the same for every session. What is wrong with the call itself is thrown from here. */
  #prepare(fn: unknown, args: unknown[]): [Program, Serialized | undefined] {
    suppressRejections(args);
    // A copy, since it will hold the arguments.
    const program = { ...programOf(fn) };
    reachable(program.definition, linkedOf);
    return [program, program.definition.interceptor ? undefined : this.#serializeOnce(args)];
  }

  #serializeOnce(args: unknown[]): Serialized | undefined {
    const reference = (): never => {
      throw NOT_SHARED;
    };
    try {
      const serialized = serialize(args, { limits: this.#audience.limits, stacks: false, reference }, 'args');
      const { bytes } = serialized;
      const joined = bytes.every((part) => part instanceof Uint8Array) && joinBytes(bytes);
      return joined ? { ...serialized, bytes: [joined] } : serialized;
    } catch (error) {
      if (error === NOT_SHARED) return undefined;
      throw error;
    }
  }
}
