// Rewrites the text of an input while it is typed, with a function whose replies may be late and out of order.

import type { FormEvents } from './events.js';

type TextInput = HTMLInputElement | HTMLTextAreaElement;

/** Keeps an input's text filtered. A reply counts only if the text is still what it was asked about. */
export class Filter {
  /** Whether the reply for the text as it is has yet to come. */
  isBusy = false;

  readonly #input: TextInput;
  readonly #rewrite: (text: string) => unknown;
  #composing = false;
  /** The run for the text as it is now. */
  #latest: Promise<void> | undefined;
  #runs = 0;
  #failed = false;
  /** Ends the wait of `settled` for a reply that no longer counts. */
  #waiters: (() => void)[] = [];

  constructor(
    input: TextInput,
    rewrite: (text: string) => unknown,
    events: FormEvents,
    onFailure: (error: unknown) => void,
  ) {
    this.#input = input;
    this.#rewrite = rewrite;

    const start = (): void => {
      if (!this.#composing) this.#start().catch(onFailure);
    };
    events.on(input, 'input', start);
    events.on(input, 'compositionstart', () => (this.#composing = true));
    events.on(input, 'compositionend', () => {
      this.#composing = false;
      start();
    });
  }

  /** Resolves once the text is filtered. If the last run failed it tries again, and may reject. */
  async settled(): Promise<void> {
    if (this.#failed) this.#start().catch(() => undefined);
    for (let awaited; awaited !== this.#latest;) {
      awaited = this.#latest;
      await Promise.race([awaited, new Promise<void>((resolve) => this.#waiters.push(resolve))]);
    }
  }

  #start(): Promise<void> {
    this.#failed = false;
    this.isBusy = true;
    for (const wake of this.#waiters.splice(0)) wake();
    return (this.#latest = this.#run(++this.#runs));
  }

  async #run(run: number): Promise<void> {
    const text = this.#input.value;
    try {
      let result = this.#rewrite(text);
      // A function in the page is applied within the same event, so the raw text never shows.
      if (typeof result !== 'string') result = await result;
      if (typeof result !== 'string')
        throw new TypeError(`A filter must return a string, not ${typeof result}.`);
      if (run === this.#runs && !this.#composing && this.#input.value === text)
        replaceText(this.#input, result);
    } catch (error) {
      if (run !== this.#runs) return;
      this.#failed = true;
      throw error;
    } finally {
      if (run === this.#runs) this.isBusy = false;
    }
  }
}

function replaceText(input: TextInput, text: string): void {
  const { value, selectionStart, selectionEnd, selectionDirection } = input;
  if (text === value) return;
  input.value = text;
  const moved = (caret: number | null): number => moveCaret(value, text, caret ?? value.length);
  input.setSelectionRange(moved(selectionStart), moved(selectionEnd), selectionDirection ?? undefined);
}

/** The place in `after` that answers to `caret` in `before`. */
function moveCaret(before: string, after: string, caret: number): number {
  const [head, tail] = [before.slice(0, caret), before.slice(caret)];
  const same = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase();
  if (!head && tail) return 0;
  if (same(after.slice(after.length - tail.length), tail)) return after.length - tail.length;
  if (same(after.slice(0, caret), head)) return caret;

  // Both sides have changed, as when digits are grouped anew: keep as many letters and digits before the caret.
  const significant = (text: string): RegExpExecArray[] => [...text.matchAll(/[\p{L}\p{N}]/gu)];
  const kept = significant(after);
  if (kept.length !== significant(before).length && after.length === before.length) return caret;
  const count = significant(head.toUpperCase()).length;
  const last = kept[count - 1];
  return last ? last.index + last[0].length : count && after.length;
}
