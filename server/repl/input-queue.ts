import type { Key } from 'node:readline';
import type { REPLServer } from 'node:repl';
import type { Screen } from './screen.js';

/** Private members of readline. Every key passes through `_ttyWrite`, which Node's own REPL also wraps. */
interface ReadlineInternals {
  _ttyWrite: (text: string | undefined, key?: Key) => void;
  isCompletionEnabled: boolean;
}

/**
 * Makes lines run one at a time. Node's REPL keeps reading while a result is pending, so without this queue a pasted
 * line could overtake the one before it, and the end of a pipe would cut both short.
 */
export class InputQueue {
  readonly #screen: Screen;
  /** The lines and keys that arrived while a line was running. */
  #queue: (() => void)[] = [];
  #onInterrupt: (() => void) | undefined;
  #isReadingLine = false;
  /** True if SIGINT arrived while a line was starting, before there was anything to interrupt. */
  #hasPendingInterrupt = false;

  constructor(repl: REPLServer, screen: Screen) {
    this.#screen = screen;
    this.#interceptEvents(repl);
    if (repl.terminal) this.#interceptKeys(repl as unknown as ReadlineInternals);
  }

  /** Whether Node is evaluating an entered line, as opposed to evaluating code for tab completion. */
  get isReadingLine(): boolean {
    return this.#isReadingLine;
  }

  /** Queues all input until {@link release} is called. Until then, Ctrl+C calls `interrupt`. */
  hold(interrupt: () => void): void {
    this.#onInterrupt = interrupt;
    if (this.#hasPendingInterrupt) this.interrupt();
  }

  release(): void {
    this.#onInterrupt = undefined;
    if (this.#isReadingLine) return;
    this.#screen.resume();
    while (!this.#isHeld() && this.#queue.length) this.#queue.shift()?.();
  }

  /** Aborts the running line, if there is one, and discards what was typed after it, as a shell does. */
  interrupt(): void {
    this.#queue = [];
    this.#onInterrupt?.();
  }

  #isHeld(): boolean {
    return this.#onInterrupt !== undefined;
  }

  #runOrQueue(handleInput: () => void): void {
    if (this.#isHeld()) this.#queue.push(handleInput);
    else handleInput();
  }

  #interceptEvents(repl: REPLServer): void {
    const emit = repl.emit.bind(repl) as (event: string | symbol, ...args: unknown[]) => boolean;
    const readLine = (line: unknown): void => {
      // This can be re-entered, because the `.load` command emits further lines.
      const wasReading = this.#isReadingLine;
      this.#isReadingLine = true;
      this.#screen.suspend();
      try {
        emit('line', line);
      } finally {
        this.#isReadingLine = wasReading;
        this.#hasPendingInterrupt = false;
        if (!wasReading && !this.#isHeld()) this.#screen.resume();
      }
    };

    repl.emit = (event: string | symbol, ...args: unknown[]): boolean => {
      if (event === 'line') this.#runOrQueue(() => readLine(args[0]));
      else if (event === 'close' && !repl.terminal) this.#runOrQueue(() => emit('close'));
      else if (event === 'SIGINT' && this.#isReadingLine) this.#hasPendingInterrupt = true;
      else return emit(event, ...args);
      return true;
    };
  }

  #interceptKeys(keyboard: ReadlineInternals): void {
    const press = keyboard._ttyWrite.bind(keyboard);
    keyboard._ttyWrite = (text, key) => {
      if (this.#isHeld() && key?.ctrl && key.name === 'c') {
        this.interrupt();
        return;
      }

      // Readline turns completion off for pasted text, so replay each key with the setting that it arrived with.
      const wasCompletionEnabled = keyboard.isCompletionEnabled;
      this.#runOrQueue(() => {
        const before = keyboard.isCompletionEnabled;
        keyboard.isCompletionEnabled = wasCompletionEnabled;
        press(text, key);
        keyboard.isCompletionEnabled = before;
      });
    };
  }
}
