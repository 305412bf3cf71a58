// Picks from a list by the first letters of a label.

import type { InputState } from './state.js';

/** The letters that were typed in quick succession, and where. */
export interface TypedAhead {
  readonly list: object;
  readonly text: string;
  readonly time: number;
}

/** After this many milliseconds, the next letter starts a new search. */
const PAUSE = 1000;

/** Adds a letter to the search in `list`, and returns the index of the label that it leads to, or -1. */
export function typeAhead(
  state: InputState,
  list: object,
  letter: string,
  labels: string[],
  current: number,
): number {
  const time = performance.now();
  const last = state.typedAhead;
  const text = (last?.list === list && time - last.time < PAUSE ? last.text : '') + letter.toLowerCase();
  state.typedAhead = { list, text, time };

  // One letter, also if it is repeated, goes on to the next label that starts with it.
  const isOneLetter = new Set(text).size === 1;
  const prefix = isOneLetter ? letter.toLowerCase() : text;
  const matches = labels.flatMap((label, index) =>
    label.trim().toLowerCase().startsWith(prefix) ? [index] : [],
  );
  return matches.find((index) => index > current || (index === current && !isOneLetter)) ?? matches[0] ?? -1;
}
