import { clearScreenDown, cursorTo, moveCursor } from 'node:readline';
import type { REPLServer } from 'node:repl';
import { styleOf, type Style } from './format.js';

/** The other methods of the console write through these. */
const CONSOLE_METHODS = ['log', 'info', 'debug', 'warn', 'error', 'dir', 'dirxml'] as const;

/** Keeps the prompt, and the line being typed, below whatever is printed. */
export class Screen {
  readonly #repl: REPLServer;
  readonly #promptText: () => string;
  readonly #displayPrompt: (preserveCursor?: boolean) => void;
  readonly #restorers: (() => void)[] = [];
  #drawnText = '';
  /** A line is running, so there is no prompt. */
  #isSuspended = false;
  #isErased = true;
  #isClosed = false;

  constructor(repl: REPLServer, promptText: () => string) {
    this.#repl = repl;
    this.#promptText = promptText;
    this.#displayPrompt = repl.displayPrompt.bind(repl);
    repl.displayPrompt = () => {
      this.#isErased = true;
      this.#draw();
    };
    if (repl.terminal && repl.output === process.stdout) this.#watchConsole();
  }

  get style(): Style {
    return styleOf(this.#repl.output);
  }

  /** Prints whole lines, which must be safe already. */
  print(text: string): void {
    this.#above(() => this.#repl.output.write(`${text}\n`));
  }

  /** Draws the prompt again if it has something else to say. */
  update(): void {
    if (this.#promptText() !== this.#drawnText) this.#above(() => undefined);
  }

  /** Takes the prompt off the screen, until Node or this class next draws it. */
  erase(): void {
    const repl = this.#repl;
    if (!repl.terminal || this.#isSuspended || this.#isErased || this.#isClosed) return;

    this.#isErased = true;
    if (process.env.TERM === 'dumb') {
      if (this.#drawnText) repl.output.write('\n');
      return;
    }
    moveCursor(repl.output, 0, -repl.getCursorPos().rows);
    cursorTo(repl.output, 0);
    clearScreenDown(repl.output);
    // Readline would go up by as many rows once more before it draws.
    Object.assign(repl, { prevRows: 0 });
  }

  /** A line has been entered. */
  suspend(): void {
    this.#isSuspended = true;
  }

  /** The line has settled. The prompt comes back if Node has asked for it: within an unfinished input, it may not. */
  resume(): void {
    this.#isSuspended = false;
    this.#draw();
  }

  close(): void {
    this.#isClosed = true;
    for (const restore of this.#restorers) restore();
  }

  #above(write: () => void): void {
    const isOutermost = !this.#isErased;
    this.erase();
    try {
      write();
    } finally {
      if (isOutermost) this.#draw();
    }
  }

  #draw(): void {
    const repl = this.#repl;
    if (!repl.terminal || this.#isSuspended || !this.#isErased || this.#isClosed) return;

    this.#isErased = false;
    this.#drawnText = this.#promptText();
    if (repl.editorMode) {
      repl.prompt(true);
    } else {
      repl.setPrompt(this.#drawnText);
      this.#displayPrompt(true);
    }
  }

  /** Boot hooks, listeners and the hub's log write to the console at any moment. */
  #watchConsole(): void {
    for (const method of CONSOLE_METHODS) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `apply`.
      const original = console[method] as (...args: unknown[]) => void;
      const wrapper = (...args: unknown[]): void => this.#above(() => original.apply(console, args));
      console[method] = wrapper;
      this.#restorers.push(() => {
        if (console[method] === wrapper) console[method] = original;
      });
    }
  }
}
