import { clearScreenDown, cursorTo, moveCursor } from 'node:readline';
import type { REPLServer } from 'node:repl';
import { styleOf, type Style } from '../printing/format.js';
import { overlay } from '../util/overlay.js';

/** Keeps the prompt, and the line being typed, below whatever is printed. */
export class Screen {
  readonly #repl: REPLServer;
  readonly #promptText: () => string;
  readonly #displayPrompt: (preserveCursor?: boolean) => void;
  readonly #restorers: (() => void)[] = [];
  #drawnText = '';
  /** True while a line of input is running. No prompt is drawn during that time. */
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

  /** Prints text above the prompt. The caller must already have escaped any text from a tab. */
  print(text: string): void {
    this.#writeAbovePrompt(() => this.#repl.output.write(`${text}\n`));
  }

  /**
   * Patches a stream so that output from other code, such as the hub's log, appears above the prompt. The REPL itself
   * must bypass the patch: see {@link withOriginalWrite}.
   */
  interceptWrites(stream: NodeJS.WritableStream): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with `apply`.
    const original = stream.write;
    const write = (...args: unknown[]): boolean =>
      this.#writeAbovePrompt(() => {
        const result = Reflect.apply(original, stream, args) as boolean;
        // End an unfinished line, or the prompt would be drawn over it.
        if (lacksNewline(args[0]) && !this.#isSuspended && !this.#isClosed) this.#repl.output.write('\n');
        return result;
      });
    stream.write = write;
    this.#restorers.push(() => {
      if (stream.write === write) stream.write = original;
    });
  }

  /** Redraws the prompt if its text has changed. */
  update(): void {
    if (this.#promptText() !== this.#drawnText) this.#writeAbovePrompt(() => undefined);
  }

  /** Removes the prompt from the screen until it is next drawn. */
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
    // The cursor is already on the prompt's first row, so stop readline from moving it up again before it draws.
    Object.assign(repl, { prevRows: 0 });
  }

  /** Stops drawing the prompt while an entered line runs. */
  suspend(): void {
    this.#isSuspended = true;
  }

  /** Allows drawing again. The prompt returns only if Node has asked for it, which it may not in multi-line input. */
  resume(): void {
    this.#isSuspended = false;
    this.#draw();
  }

  close(): void {
    this.#isClosed = true;
    for (const restore of this.#restorers) restore();
  }

  #writeAbovePrompt<T>(write: () => T): T {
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

/** Returns a view of a stream whose writes bypass {@link Screen.interceptWrites}. */
export function withOriginalWrite(stream: NodeJS.WritableStream): NodeJS.WritableStream {
  return overlay(stream, { write: stream.write.bind(stream) });
}

function lacksNewline(chunk: unknown): boolean {
  const last = typeof chunk === 'string' ? chunk.charCodeAt(chunk.length - 1) : (chunk as Uint8Array).at(-1);
  return Boolean(last) && last !== 10;
}
