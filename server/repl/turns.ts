import type { Key } from 'node:readline';
import type { REPLServer } from 'node:repl';
import type { Screen } from './screen.js';

/** The way in for every key, which Node's REPL itself wraps to hold keys back. */
interface Keyboard {
  _ttyWrite: (text: string | undefined, key?: Key) => void;
  isCompletionEnabled: boolean;
}

/**
 * Has lines run one at a time. Node's REPL reads on while a result is pending, so that a pasted line would
 * overtake the one before it, and the end of a pipe would cut both off.
 */
export class Turns {
  readonly #screen: Screen;
  /** The input that came while a line was pending. */
  #waiting: (() => void)[] = [];
  #interrupt: (() => void) | undefined;
  #isReadingLine = false;
  /** Ctrl+C came as a signal, just as the line was about to wait. */
  #isInterruptDue = false;

  constructor(repl: REPLServer, screen: Screen) {
    this.#screen = screen;
    this.#holdEvents(repl);
    if (repl.terminal) this.#holdKeys(repl as unknown as Keyboard);
  }

  /** Whether Node is acting on an entered line. It also evaluates code to complete it. */
  get isReadingLine(): boolean {
    return this.#isReadingLine;
  }

  /** Holds all input back until {@link release}. Ctrl+C calls `interrupt`. */
  hold(interrupt: () => void): void {
    this.#interrupt = interrupt;
    if (this.#isInterruptDue) this.interrupt();
  }

  release(): void {
    this.#interrupt = undefined;
    if (this.#isReadingLine) return;
    this.#screen.resume();
    while (!this.#isHeld() && this.#waiting.length) this.#waiting.shift()?.();
  }

  /** Ends the pending line, if there is one, and drops what was typed after it, as a shell does. */
  interrupt(): void {
    this.#waiting = [];
    this.#interrupt?.();
  }

  #isHeld(): boolean {
    return this.#interrupt !== undefined;
  }

  #inTurn(act: () => void): void {
    if (this.#isHeld()) this.#waiting.push(act);
    else act();
  }

  #holdEvents(repl: REPLServer): void {
    const emit = repl.emit.bind(repl) as (event: string | symbol, ...args: unknown[]) => boolean;
    const readLine = (line: unknown): void => {
      // `.load` enters lines from within a line.
      const wasReading = this.#isReadingLine;
      this.#isReadingLine = true;
      this.#screen.suspend();
      try {
        emit('line', line);
      } finally {
        this.#isReadingLine = wasReading;
        this.#isInterruptDue = false;
        if (!wasReading && !this.#isHeld()) this.#screen.resume();
      }
    };

    repl.emit = (event: string | symbol, ...args: unknown[]): boolean => {
      if (event === 'line') this.#inTurn(() => readLine(args[0]));
      else if (event === 'close' && !repl.terminal) this.#inTurn(() => emit('close'));
      else if (event === 'SIGINT' && this.#isReadingLine) this.#isInterruptDue = true;
      else return emit(event, ...args);
      return true;
    };
  }

  #holdKeys(keyboard: Keyboard): void {
    const press = keyboard._ttyWrite.bind(keyboard);
    keyboard._ttyWrite = (text, key) => {
      if (this.#isHeld() && key?.ctrl && key.name === 'c') {
        this.interrupt();
        return;
      }

      // It is off within pasted text, where a tab is only a tab.
      const completes = keyboard.isCompletionEnabled;
      this.#inTurn(() => {
        const before = keyboard.isCompletionEnabled;
        keyboard.isCompletionEnabled = completes;
        press(text, key);
        keyboard.isCompletionEnabled = before;
      });
    };
  }
}
