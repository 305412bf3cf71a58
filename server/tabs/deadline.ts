import { TabwireError } from '../../shared/errors.js';
import { withInterrupt } from '../code/interrupt.js';
import type { StoppablePage } from '../rpc/deadlines.js';
import type { CallOptions } from '../types/functions.js';
import type { WaitingOptions } from '../types/tabs.js';
import { SIGNAL, type Rule } from '../util/checks.js';
import { describeOpenDialog } from '../util/open-dialog.js';

/** The rules for {@link WaitingOptions}. */
export const WAITING_RULES: Record<keyof WaitingOptions, Rule> = {
  timeout: ['milliseconds, or 0 for no limit', (value) => typeof value === 'number' && value >= 0],
  signal: SIGNAL,
};

/** What a deadline needs to know of its tab. */
interface TabPages {
  readonly defaultTimeout: number;
  readonly current: StoppablePage | undefined;
}

/** The time that one method of a tab or a locator has, for all its waits and calls together. */
export class Deadline {
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
  readonly #subject: string;
  readonly #pages: TabPages;
  readonly #end: number;

  /** `subject` is what errors call the method, such as `goto()`. */
  constructor(
    subject: string,
    { timeout, signal }: WaitingOptions,
    pages: TabPages,
    defaultTimeout = pages.defaultTimeout,
  ) {
    this.#pages = pages;
    this.#subject = subject;
    this.timeout = timeout === 0 ? Infinity : (timeout ?? defaultTimeout);
    this.signal = withInterrupt(signal);
    this.#end = performance.now() + this.timeout;
  }

  get timeLeft(): number {
    return Math.max(0, this.#end - performance.now());
  }

  /** The options for a call that may take the time that is left, and `extra` milliseconds more. */
  callOptions(extra = 0): CallOptions {
    return { timeout: Math.max(1, Math.ceil(this.timeLeft)) + extra, signal: this.signal };
  }

  /** `lastSeen` says what the method was waiting for. */
  timedOut(lastSeen: string): TabwireError {
    const message = `${this.#subject} timed out after ${this.timeout} ms: ${lastSeen}.`;
    const dialog = this.#pages.current?.nativeDialog;
    return new TabwireError('TIMEOUT', dialog ? `${message} ${describeOpenDialog(dialog)}` : message);
  }
}
