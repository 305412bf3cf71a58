// Applies a field's `filter` while the person types. It may run on the server, so results can be late or out of order.

import type { FormEvents } from './events.js';

type TextInput = HTMLInputElement | HTMLTextAreaElement;

/** Filters the text of one input. A result is applied only if the text has not changed since the filter was called. */
export class Filter {
  /** Whether the result for the current text is still pending. */
  isBusy = false;

  readonly #input: TextInput;
  readonly #rewrite: (text: string) => unknown;
  #composing = false;
  /** The run of the filter for the current text. */
  #latest: Promise<void> | undefined;
  #runs = 0;
  #failed = false;
  /** Called when a new run starts, so that `settled` stops waiting for the outdated one. */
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
      // A synchronous result is applied within the same event, so the unfiltered text is never painted.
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

/** Maps a caret position in the text `before` to the corresponding position in the text `after`. */
function moveCaret(before: string, after: string, caret: number): number {
  const [head, tail] = [before.slice(0, caret), before.slice(caret)];
  const same = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase();
  if (!head && tail) return 0;
  if (same(after.slice(after.length - tail.length), tail)) return after.length - tail.length;
  if (same(after.slice(0, caret), head)) return caret;

  // The text changed on both sides, as when digits are regrouped. Keep as many letters and digits before the caret.
  const significant = (text: string): RegExpExecArray[] => [...text.matchAll(/[\p{L}\p{N}]/gu)];
  const kept = significant(after);
  if (kept.length !== significant(before).length && after.length === before.length) return caret;
  const count = significant(head.toUpperCase()).length;
  const last = kept[count - 1];
  return last ? last.index + last[0].length : count && after.length;
}
