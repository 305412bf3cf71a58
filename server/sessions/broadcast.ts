import { serialize, type Serialized } from '../../shared/codec/serialize.js';
import { TabwireError } from '../../shared/errors.js';
import { joinBytes } from '../../shared/link/frame.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { CallOptions, Run } from '../types/functions.js';
import { printableLine } from '../util/printable.js';
import { linkedOf, reachable } from '../code/linker.js';
import { programOf, type Program } from '../code/program.js';
import type { Directory } from './directory.js';
import { checkFilter, connectedByDefault } from './filter.js';
import { mergeOptions, withoutDefaultTimeout } from './session.js';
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

/** Stops the encoder at an argument that must be encoded separately for each session, such as a callback. */
const NOT_SHARED = new Error('not shared');

/** Calls all the sessions that match some filters. It is immutable: `where` and `with` return a new one. */
export class Broadcast implements Target {
  readonly #directory: Directory;
  readonly #filters: readonly SessionFilter[];
  readonly #options: CallOptions;

  constructor(directory: Directory, filters: readonly SessionFilter[] = [], options: CallOptions = {}) {
    this.#directory = directory;
    this.#filters = filters;
    this.#options = options;
  }

  where(filter: SessionFilter): Target {
    return new Broadcast(this.#directory, [...this.#filters, checkFilter(filter)], this.#options);
  }

  with(options: CallOptions): Target {
    return new Broadcast(this.#directory, this.#filters, mergeOptions(this.#options, options));
  }

  readonly all = (async (fn: unknown, ...args: unknown[]): Promise<unknown[]> => {
    const outcomes = await this.#callAll(fn, args);
    return outcomes.map((outcome) => {
      if (outcome.status === 'rejected') throw new BroadcastError(outcomes);
      return outcome.value;
    });
  }) as Run<'all'>;

  readonly allSettled = ((fn: unknown, ...args: unknown[]) => this.#callAll(fn, args)) as Run<'settled'>;

  readonly send = ((fn: unknown, ...args: unknown[]): void => {
    try {
      const [program, serialized] = this.#prepare(fn, args);
      const options = withoutDefaultTimeout(this.#options);
      const send = (): void => {
        for (const session of this.#directory.select(this.#filters))
          session.logFailureOf(session.endpoint.runProgram(program, args, options, serialized));
      };
      if (this.#directory.joining) void this.#directory.joining.then(send);
      else send();
    } catch (error) {
      this.#directory.log.failure('A send failed', error);
    }
  }) as Run<'nothing'>;

  async #callAll(fn: unknown, args: unknown[]): Promise<Outcome[]> {
    const [program, serialized] = this.#prepare(fn, args);
    // Otherwise nothing is awaited before the calls are made, so that they keep their order among other calls.
    if (this.#directory.joining) await this.#directory.joining;
    const sessions = this.#directory.select(connectedByDefault(this.#filters));
    const calls = sessions.map(({ endpoint }) =>
      endpoint.runProgram(program, args, this.#options, serialized),
    );
    const results = await Promise.allSettled(calls);
    return results.map((result, index) => ({ session: sessions[index]?.session, ...result }) as Outcome);
  }

  /** Links the function and encodes the arguments once for all sessions. Throws if the call itself is invalid. */
  #prepare(fn: unknown, args: unknown[]): [Program, Serialized | undefined] {
    suppressRejections(args);
    const program = programOf(fn);
    reachable(program.definition, linkedOf);
    return [program, program.definition.interceptor ? undefined : this.#serializeOnce(args)];
  }

  #serializeOnce(args: unknown[]): Serialized | undefined {
    const reference = (): never => {
      throw NOT_SHARED;
    };
    try {
      const serialized = serialize(args, { limits: this.#directory.limits, reference }, 'args');
      const { bytes } = serialized;
      const joined = bytes.every((part) => part instanceof Uint8Array) && joinBytes(bytes);
      return joined ? { ...serialized, bytes: [joined] } : serialized;
    } catch (error) {
      if (error === NOT_SHARED) return undefined;
      throw error;
    }
  }
}
