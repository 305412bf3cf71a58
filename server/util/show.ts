import { inspect } from 'node:util';
import { exceedsPrintLimit } from './print-limit.js';

/** `depth` and `maxEntries` are the defaults of `inspect`. Strings count for little, because they are truncated. */
const LIMIT = { maxItems: 5000, repeatsOnly: false, depth: 2, maxEntries: 100, charactersPerItem: 1000 };
const MAX_STACK_LENGTH = 10_000;

/** Formats a thrown value for the log. It may come from a tab, and so may be huge or throw when it is read. */
export function show(thrown: unknown): string {
  try {
    if (!exceedsPrintLimit(thrown, LIMIT)) return inspect(thrown, { maxStringLength: 2000 });
  } catch {
    // The value cannot be inspected, but its stack may still be readable.
  }

  try {
    const text = thrown instanceof Error ? thrown.stack : undefined;
    if (typeof text === 'string') return `${text.slice(0, MAX_STACK_LENGTH)}\n(The rest cannot be shown.)`;
  } catch {
    // Reading the stack throws as well.
  }
  return 'a value that cannot be shown';
}
