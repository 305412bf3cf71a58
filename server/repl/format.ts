// How values and errors are shown. Whatever comes out of here is safe to print.

import { inspect } from 'node:util';
import { TabwireError } from '../../shared/errors.js';
import { printable } from '../util/printable.js';
import { BroadcastError } from '../sessions/broadcast.js';
import type { Outcome } from '../types/sessions.js';
import { repeatsMoreThan } from './repetition.js';
import { tabName } from './tabs.js';

/** What is known of the place where text will show. */
export interface Style {
  colors: boolean;
  columns: number;
}

const MAX_CAUSES = 3;
const MAX_DEPTH = 4;
const MAX_ITEMS = 100;
/** A value that would repeat more items than this is shown less deeply. */
const MAX_REPEATS = 100_000;
const FRAME = /^ +at /;
const NODE_FRAME =
  /[( ]node:|\bREPL\d+:\d|<anonymous>\)?$|\(index \d+\)$|node_modules[\\/](tsx|esbuild)[\\/]/;
/** Where this package's files are, unless it has been bundled into somebody's own. */
const ROOT = /(?:file:\/\/)?([^( ]+[\\/])server[\\/]repl[\\/]format\./.exec(new Error().stack ?? '')?.[1];
const OWN_FOLDERS = ROOT === undefined ? [] : [`${ROOT}server`, `${ROOT}shared`];

/** The style that suits a stream. */
export function styleOf(output: NodeJS.WritableStream): Style {
  const { isTTY, columns } = output as Partial<NodeJS.WriteStream>;
  const colors = isTTY === true && (output as Partial<NodeJS.WriteStream>).hasColors?.() === true;
  return { colors, columns: columns !== undefined && columns > 0 ? columns : 80 };
}

/** A value as Node shows it. */
export function formatValue(value: unknown, style: Style): string {
  try {
    return value instanceof Error ? formatError(value, style) : inspectSafely(value, style);
  } catch (error) {
    // Showing a value runs its own code, if it has an `inspect.custom`. That must not end the process.
    return printable(`[cannot be shown: ${error instanceof Error ? error.message : 'it throws'}]`);
  }
}

function inspectSafely(value: unknown, style: Style): string {
  let depth = MAX_DEPTH;
  while (depth >= 0 && repeatsMoreThan(MAX_REPEATS, value, { depth, items: MAX_ITEMS })) depth--;

  const options = { depth, maxArrayLength: MAX_ITEMS, breakLength: Math.min(style.columns, 120) };
  const plain = inspect(value, options);
  const safe = printable(plain);
  // Colours are escape codes as well, so they are only for text that has none of its own.
  return style.colors && safe === plain ? inspect(value, { ...options, colors: true }) : safe;
}

/** What was thrown, with only those frames that are the user's or the page's. */
function formatError(error: unknown, style: Style, depth = 0): string {
  if (!(error instanceof Error)) return inspectSafely(error, style);
  if (error instanceof BroadcastError) return formatOutcomes(error.outcomes, style);

  const lines = stackOf(error).split('\n');
  const text = printable(lines.filter((line) => !isNoise(line)).join('\n'));
  // Node's REPL adds fields of its own to what it catches.
  const fields = Object.entries(error).filter(([key]) => !/^(domain\w*|name|message|stack|cause)$/.test(key));
  const details = fields.length ? ` ${formatValue(Object.fromEntries(fields), style)}` : '';

  const hasCause = error.cause !== undefined && !(error instanceof TabwireError) && depth < MAX_CAUSES;
  return text + details + (hasCause ? `\nCaused by ${formatError(error.cause, style, depth + 1)}` : '');
}

/** What a line or a tab threw, marked as such. */
export function formatFailure(error: unknown, style: Style): string {
  return (error instanceof BroadcastError ? '' : 'Uncaught ') + formatValue(error, style);
}

/** How a call went in each tab, under that tab's name. */
export function formatOutcomes(outcomes: readonly Outcome[], style: Style): string {
  const formatted = outcomes.map((outcome) =>
    labelled(
      tabName(outcome.session),
      outcome.status === 'fulfilled'
        ? formatValue(outcome.value, style)
        : formatFailure(outcome.reason, style),
      style,
    ),
  );
  return formatted.join('\n');
}

/** Puts a name before every line, so that no line can pass for another tab's. */
export function labelled(label: string, text: string, style: Style): string {
  const prefix = dim(`[${label}]`, style);
  return text
    .split('\n')
    .map((line) => `${prefix} ${line}`)
    .join('\n');
}

/** Text that stays in the background. */
export function dim(text: string, { colors }: Style): string {
  return colors ? `\x1b[2m${text}\x1b[22m` : text;
}

/** A tab can send an error with anything in any field. */
function stackOf(error: Error): string {
  const [title = '', message = '', stack = ''] = [error.name, error.message, error.stack].map(
    (part: unknown) => (typeof part === 'string' ? part : ''),
  );
  const headline = message ? `${title}: ${message}` : title;
  return stack !== '' && stack.includes(printable(message))
    ? stack
    : headline + stack.replace(/^[^]*?(?=\n +at |$)/, '');
}

function isNoise(line: string): boolean {
  return FRAME.test(line) && (NODE_FRAME.test(line) || OWN_FOLDERS.some((folder) => line.includes(folder)));
}
