import { serialize, type Serialized } from '../../shared/codec/serialize.js';
import { TabwireError } from '../../shared/errors.js';
import { joinBytes } from '../../shared/link/frame.js';
import { adopt } from '../../shared/peer/outgoing.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { CallOptions, Run } from '../functions/types.js';
import type { Log } from '../log.js';
import { printableLine } from '../printable.js';
import { linkedOf, reachable } from '../shipping/linker.js';
import { programOf } from '../shipping/program.js';
import { checkFilter, connectedByDefault } from './filter.js';
import { mergeOptions, unhurried, type BaseSession } from './session.js';
import { flushLinks } from './tab.js';
import type { Outcome, SessionFilter, Target } from './types.js';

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
    const outcomes = await this.#gather(fn, args);
    return outcomes.map((outcome) => {
      if (outcome.status === 'rejected') throw new BroadcastError(outcomes);
      return outcome.value;
    });
  }) as Run<'all'>;

  readonly allSettled = ((fn: unknown, ...args: unknown[]) => this.#gather(fn, args)) as Run<'settled'>;

  readonly send = ((fn: unknown, ...args: unknown[]): void => {
    try {
      const start = this.#prepare(fn, args, unhurried(this.#options));
      const send = (): void => {
        for (const session of this.#audience.select(this.#filters)) session.logFailureOf(start(session));
      };
      if (this.#audience.joining) void this.#audience.joining.then(send);
      else send();
    } catch (error) {
      this.#audience.log.failure('A send failed', error);
    }
  }) as Run<'nothing'>;

  async #gather(fn: unknown, args: unknown[]): Promise<Outcome[]> {
    const start = this.#prepare(fn, args, this.#options);
    if (this.#audience.joining) await this.#audience.joining;
    const sessions = this.#audience.select(connectedByDefault(this.#filters));
    const outcomes = new Array<Outcome>(sessions.length);
    let missing = sessions.length;
    if (!missing) return outcomes;

    return new Promise((resolve) => {
      sessions.forEach((each, index) => {
        const { session } = each;
        const settle = (outcome: Outcome): void => {
          outcomes[index] = outcome;
          if (!--missing) resolve(outcomes);
        };
        start(each).then(
          (value) => settle({ session, status: 'fulfilled', value }),
          (reason: unknown) => settle({ session, status: 'rejected', reason }),
        );
        // The first tabs work while the calls to the others are made. A call that may be aborted in this tick waits.
        if (index % WAVE === WAVE - 1 && !this.#options.signal) flushLinks();
      });
    });
  }

  /** Does once what is the same for every session. What is wrong with the call itself is thrown from here. */
  #prepare(fn: unknown, args: unknown[], options: CallOptions): (session: BaseSession) => Promise<unknown> {
    adopt(args);
    // A copy, since it will hold the arguments.
    const program = { ...programOf(fn) };
    reachable(program.definition, linkedOf);
    const serialized = program.definition.half ? undefined : this.#serializeOnce(args);
    return (session) => session.driver.start(program, args, options, serialized);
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
