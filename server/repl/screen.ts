import { clearScreenDown, cursorTo, moveCursor } from 'node:readline';
import type { REPLServer } from 'node:repl';
import { styleOf, type Style } from './format.js';
import { overlay } from './overlay.js';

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
  }

  get style(): Style {
    return styleOf(this.#repl.output);
  }

  /** Prints whole lines, which must be safe already. */
  print(text: string): void {
    this.#above(() => this.#repl.output.write(`${text}\n`));
  }

  /**
   * Has whatever others write to a stream go above the prompt, as boot hooks and the hub's log do at any moment.
   * The REPL itself must write past this: see {@link unwatched}.
   */
  watch(stream: NodeJS.WritableStream): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `apply`.
    const original = stream.write;
    const write = (...args: unknown[]): boolean =>
      this.#above(() => {
        const result = Reflect.apply(original, stream, args) as boolean;
        // The prompt would be drawn over a line that has not ended.
        if (isOpenLine(args[0]) && !this.#isSuspended && !this.#isClosed) this.#repl.output.write('\n');
        return result;
      });
    stream.write = write;
    this.#restorers.push(() => {
      if (stream.write === write) stream.write = original;
    });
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

  #above<T>(write: () => T): T {
    const isOutermost = !this.#isErased;
    this.erase();
    try {
      return write();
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
}

/** A stream whose writes {@link Screen.watch} does not see. */
export function unwatched(stream: NodeJS.WritableStream): NodeJS.WritableStream {
  return overlay(stream, { write: stream.write.bind(stream) });
}

function isOpenLine(chunk: unknown): boolean {
  const last = typeof chunk === 'string' ? chunk.charCodeAt(chunk.length - 1) : (chunk as Uint8Array).at(-1);
  return Boolean(last) && last !== 10;
}
