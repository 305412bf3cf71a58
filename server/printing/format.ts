// Formats values, errors and records for a terminal. Control characters are escaped, so the results are safe to print.

import { inspect } from 'node:util';
import { TabwireError } from '../../shared/errors.js';
import { printable } from '../util/printable.js';
import { describeRecord } from '../records/describe.js';
import type { Previews } from '../rpc/handle.js';
import { BroadcastError } from '../sessions/broadcast.js';
import type { TabRecord } from '../types/records.js';
import type { Outcome } from '../types/sessions.js';
import { exceedsPrintLimit } from '../util/print-limit.js';
import { withoutInternalFrames } from '../util/stack-frames.js';
import { tabName } from './tabs.js';

/** How values are printed: what the output stream supports, and what is known of their handles. */
export interface Style {
  colors: boolean;
  columns: number;
  previews?: Previews | undefined;
}

const MAX_CAUSES = 3;
/** How many levels of a value are printed. */
export const MAX_DEPTH = 4;
/** How many entries of a list are printed. */
export const MAX_ENTRIES = 100;
/** A value that would repeat more items than this is printed to a smaller depth. */
const LIMIT = { maxItems: 100_000, repeatsOnly: true, maxEntries: MAX_ENTRIES };

/** Detects the width of a stream, and whether it shows colours. */
export function styleOf(output: NodeJS.WritableStream): Style {
  const stream = output as Partial<NodeJS.WriteStream>;
  const { isTTY = false, columns = 0 } = stream;
  return { colors: isTTY && stream.hasColors?.() === true, columns: columns > 0 ? columns : 80 };
}

/** Formats a value as Node's REPL would. It never throws. */
export function formatValue(value: unknown, style: Style): string {
  try {
    return value instanceof Error ? formatError(value, style) : inspectSafely(value, style);
  } catch (error) {
    // A value's own `inspect.custom` method may throw, which must not end the process.
    return printable(`[cannot be shown: ${error instanceof Error ? error.message : 'it throws'}]`);
  }
}

function inspectSafely(value: unknown, style: Style): string {
  let depth = MAX_DEPTH;
  while (depth >= 0 && exceedsPrintLimit(value, { ...LIMIT, depth })) depth--;

  const { columns, previews } = style;
  const options = { depth, maxArrayLength: MAX_ENTRIES, breakLength: Math.min(columns, 120), previews };
  const plain = inspect(value, options);
  const safe = printable(plain);
  // Escaping would destroy the colour codes too, so only text that needs no escaping is coloured.
  return style.colors && safe === plain ? inspect(value, { ...options, colors: true }) : safe;
}

/** Formats an error with its fields and causes. Stack frames inside Node and tabwire are left out. */
function formatError(error: unknown, style: Style, depth = 0): string {
  if (!(error instanceof Error)) return inspectSafely(error, style);
  if (error instanceof BroadcastError) return formatOutcomes(error.outcomes, style);

  const text = printable(withoutInternalFrames(stackOf(error)));
  // Node's REPL adds `domain` fields to the errors that it catches. The other four are printed separately.
  const fields = Object.entries(error).filter(([key]) => !/^(domain\w*|name|message|stack|cause)$/.test(key));
  const details = fields.length ? ` ${formatValue(Object.fromEntries(fields), style)}` : '';

  const hasCause = error.cause !== undefined && !(error instanceof TabwireError) && depth < MAX_CAUSES;
  return text + details + (hasCause ? `\nCaused by ${formatError(error.cause, style, depth + 1)}` : '');
}

/** Formats what a line of input or a tab threw, with the prefix `Uncaught`. */
export function formatFailure(error: unknown, style: Style): string {
  return (error instanceof BroadcastError ? '' : 'Uncaught ') + formatValue(error, style);
}

/** Formats the result or the error of each tab in a broadcast, labelled with that tab's name. */
export function formatOutcomes(outcomes: readonly Outcome[], style: Style): string {
  const textOf = (outcome: Outcome): string =>
    outcome.status === 'fulfilled' ? formatValue(outcome.value, style) : formatFailure(outcome.reason, style);
  return outcomes.map((outcome) => labelled(tabName(outcome.session), textOf(outcome), style)).join('\n');
}

/** Prefixes every line with a label, so that one tab's output cannot be mistaken for another's. */
export function labelled(label: string, text: string, style: Style): string {
  const prefix = `${dim(`[${label}]`, style)} `;
  return prefix + text.split('\n').join(`\n${prefix}`);
}

/** Makes text faint, if the output shows colours. */
export function dim(text: string, { colors }: Style): string {
  return colors ? `\x1b[2m${text}\x1b[22m` : text;
}

/** Returns a stack that includes the error's message. An error from a tab may have any value in any field. */
function stackOf(error: Error): string {
  const [errorName = '', message = '', stack = ''] = [error.name, error.message, error.stack].map(
    (part: unknown) => (typeof part === 'string' ? part : ''),
  );
  const headline = message ? `${errorName}: ${message}` : errorName;
  return stack !== '' && stack.includes(printable(message))
    ? stack
    : headline + stack.replace(/^[^]*?(?=\n +at |$)/, '');
}

/** A record after its local time, and under a tab's name if one is given. It is safe to print. */
export function formatRecord(record: TabRecord, style: Style, name?: string): string {
  const time = new Date(record.time).toTimeString().slice(0, 8);
  // Further lines are indented, so that a tab cannot make one record look like several.
  const text = printable(describeRecord(record)).replaceAll('\n', `\n${' '.repeat(time.length + 1)}`);
  const line = `${dim(time, style)} ${text}`;
  return name === undefined ? line : labelled(name, line, style);
}

/** The line that says how many of a tab's records there was no room for. */
export function formatDropped(count: number, style: Style, name?: string): string {
  const line = dim(`… ${count} older ${count === 1 ? 'record was' : 'records were'} dropped`, style);
  return name === undefined ? line : labelled(name, line, style);
}
