import type { IncomingHttpHeaders } from 'node:http';
import { ProtocolError } from '../../shared/errors.js';
import type { Logger } from '../types/options.js';
import { printable } from './printable.js';
import { createRedactor } from './redact.js';
import { Refusals } from './refusals.js';
import { show } from './show.js';

const REPEAT_INTERVAL = 60_000;
const MAX_WARNINGS_PER_INTERVAL = 100;
const MAX_FAILURES_PER_INTERVAL = 1000;
const MAX_LENGTH = 20_000;

/** Limits how many log lines may be written in a minute. */
export class Quota {
  readonly #limit: number;
  #used = 0;
  #since = -Infinity;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Whether one more may be written. For the first that may not, `onSpent` is called. */
  take(onSpent: () => void): boolean {
    if (performance.now() - this.#since > REPEAT_INTERVAL) {
      this.#used = 0;
      this.#since = performance.now();
    }
    if (this.#used++ === this.#limit) onSpent();
    return this.#used <= this.#limit;
  }
}

/** Writes to the user's logger, with secrets removed, control characters escaped and floods limited. */
export class Log {
  /** What {@link refusal} has logged lately, for the dashboard. */
  readonly refusals = new Refusals((text) => this.#redact(text));

  readonly #logger: Logger | false;
  readonly #redact: (text: string) => string;
  readonly #recent = new Set<string>();
  #recentSince = 0;
  readonly #failures = new Quota(MAX_FAILURES_PER_INTERVAL);

  /** `secrets` are redacted wherever they occur, such as in a page's URL inside an error. */
  constructor(logger: Logger | false = console, secrets: string[] = []) {
    this.#logger = logger;
    this.#redact = createRedactor(secrets);
  }

  warn(message: string): void {
    this.#write('warn', message);
  }

  /** For what a client can cause at will, such as a refusal: the same line shows once a minute. */
  warnSparingly(message: string): void {
    if (Date.now() - this.#recentSince > REPEAT_INTERVAL) {
      this.#recent.clear();
      this.#recentSince = Date.now();
    }
    if (this.#recent.has(message) || this.#recent.size >= MAX_WARNINGS_PER_INTERVAL) return;
    this.#recent.add(message);
    this.warn(message);
    if (this.#recent.size === MAX_WARNINGS_PER_INTERVAL)
      this.warn('More warnings in this minute are left out.');
  }

  /** Logs why a page cannot join. The headers of its request say which page that is. */
  refusal(message: string, headers: IncomingHttpHeaders): void {
    this.refusals.add(message, headers);
    this.warnSparingly(message);
  }

  /** Logs why a session is being ended over one of its frames: because of the tab, or because of a bug of ours. */
  frameFailure(error: unknown): void {
    if (error instanceof ProtocolError)
      this.warnSparingly(`Closed a socket that broke the protocol: ${error.message}.`);
    else this.failure('A bug in tabwire ended a session while it handled a frame. Please report it', error);
  }

  /** Logs what was thrown, after a phrase that says what failed. */
  failure(what: string, error: unknown): void {
    const onSpent = (): void => this.#write('error', 'More failures in this minute are left out.');
    if (this.#logger && this.#failures.take(onSpent)) this.#write('error', `${what}: ${show(error)}`);
  }

  #write(level: keyof Logger, message: string): void {
    if (!this.#logger) return;
    try {
      this.#logger[level](`tabwire: ${printable(this.#redact(message).slice(0, MAX_LENGTH))}`);
    } catch {
      // There is nowhere left to report a logger that throws, and it must not end a session.
    }
  }
}
