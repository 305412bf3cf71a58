import { inspect } from 'node:util';
import { printable } from './printable.js';

/** Where the hub writes. `console` and a pino logger both fit. Each call gets one string, safe for a terminal. */
export interface Logger {
  warn(message: string): void;
  error(message: string): void;
}

const REPEAT_INTERVAL = 60_000;
const MAX_WARNINGS_PER_INTERVAL = 100;
const MAX_LENGTH = 20_000;

/** The hub's own way to write to the user's logger. */
export class Log {
  readonly #logger: Logger | false;
  readonly #secrets: string[];
  readonly #recent = new Set<string>();
  #recentSince = 0;

  /** `secrets` are blanked wherever they turn up, as in a page's address inside an error. */
  constructor(logger: Logger | false = console, secrets: string[] = []) {
    this.#logger = logger;
    this.#secrets = secrets.flatMap((secret) => [secret, encodeURIComponent(secret)]);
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
  }

  /** Logs what was thrown, after a phrase that says what failed. */
  failure(what: string, error: unknown): void {
    this.#write('error', `${what}: ${inspect(error, { maxStringLength: 2000 })}`);
  }

  #write(level: keyof Logger, message: string): void {
    if (!this.#logger) return;
    const blanked = this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), message);
    try {
      this.#logger[level](`tabwire: ${printable(blanked.slice(0, MAX_LENGTH))}`);
    } catch {
      // There is nowhere left to report a logger that throws, and it must not end a session.
    }
  }
}
