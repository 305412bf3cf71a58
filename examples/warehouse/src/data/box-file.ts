// The file that export writes and import reads: { "boxes": [{ "name", "shelf", "grams" }] }.

import { z } from 'zod';
import { boxRule, type BoxValues } from './rules.js';

/** What is wrong with a file, in words for whoever chose it. */
export class BadFile extends Error {}

const MAX_MEGABYTES = 20;
const BOXES_PER_REPORT = 500;
const MAX_QUOTED = 60;
/** How many characters V8 quotes before an unexpected token. */
const EXCERPT_MARGIN = 10;
const SEE_FORMAT = 'Export a warehouse to see the format.';

/** What is wrong with a file that is too large. */
export const TOO_LARGE = `It is too large: over ${MAX_MEGABYTES} MB. Split it.`;

const fileRule = z.object({ boxes: z.array(z.unknown()) });

/** The text of a file with these boxes. */
export function writeBoxes(list: BoxValues[]): string {
  const boxes = list.map(({ name, shelf, grams }) => ({ name, shelf, grams }));
  return `${JSON.stringify({ boxes }, null, 2)}\n`;
}

/** The boxes in a file, all checked. It throws a {@link BadFile} at the first fault. */
export async function readBoxes(file: Blob, report: (done: number) => Promise<void>): Promise<BoxValues[]> {
  if (file.size > MAX_MEGABYTES << 20) throw new BadFile(TOO_LARGE);
  const entries = fileRule.safeParse(parse(decode(new Uint8Array(await file.arrayBuffer())))).data?.boxes;
  if (!entries) throw new BadFile(`It has no "boxes" list. ${SEE_FORMAT}`);

  const boxes: BoxValues[] = [];
  const numbers = new Map<string, number>();
  for (const [index, entry] of entries.entries()) {
    if (index % BOXES_PER_REPORT === 0) await report(index / entries.length);
    const box = checkBox(entry, index + 1);
    const first = numbers.get(box.name);
    if (first) throw new BadFile(`Box ${index + 1} repeats the name ${quote(box.name)} of box ${first}.`);
    numbers.set(box.name, boxes.push(box));
  }
  return boxes;
}

/** JSON starts with an ASCII character, so a zero byte shows UTF-16 even where there is no byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return 'UTF-16BE';
  return first === 0xff || second === 0 ? 'UTF-16LE' : 'UTF-8';
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  // The decoder drops a byte-order mark, and writes U+FFFD for bytes that it cannot read.
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0'))
    throw new BadFile(`It is not text in UTF-8 or UTF-16, and import takes JSON. ${SEE_FORMAT}`);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = lineAt(text, text.indexOf('\ufffd'));
    throw new BadFile(`Line ${line} is not text in UTF-8 or UTF-16. Save the file as UTF-8.`);
  }
}

function parse(text: string): unknown {
  if (!text.trim()) throw new BadFile('It is empty.');
  try {
    return JSON.parse(text);
  } catch (error) {
    const start = text.search(/\S/);
    const firstLine = /\S.*/.exec(text)?.[0] ?? '';
    if (/^[[{]/.test(firstLine)) throw new BadFile(explainSyntaxError(text, (error as Error).message));

    const kind =
      /[,;\t]/.test(text) && !text.includes('{') ? 'It looks like CSV' : 'It does not start with "{"';
    throw new BadFile(
      `${kind}: line ${lineAt(text, start)} is ${quote(firstLine)}. Import takes JSON. ${SEE_FORMAT}`,
    );
  }
}

/** V8 tells where a fault is by an offset, or by quoting the text around it. An editor needs the line. */
function explainSyntaxError(text: string, message: string): string {
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const [, token = '', isCut, excerpt] = /^Unexpected token '(.)', (\.{3})?"(.*)"/s.exec(message) ?? [];
  let offset = Number(position ?? text.trimEnd().length);
  if (excerpt) {
    // An excerpt that is not cut starts where the file does. The fault is then the token's first use outside a string.
    const withoutStrings = excerpt.replace(/"[^"]*"/g, (string) => ' '.repeat(string.length));
    offset = isCut ? text.indexOf(excerpt) + EXCERPT_MARGIN : withoutStrings.indexOf(token);
  }

  const cause = excerpt ? `Unexpected ${quote(token)}` : message.replace(/( in JSON)? at position.*/, '');
  return `Line ${lineAt(text, offset)} is not valid JSON: ${cause}.`;
}

function checkBox(entry: unknown, number: number): BoxValues {
  const { data, error } = boxRule.safeParse(entry);
  if (data) return data;

  const fields = (entry ?? {}) as Record<PropertyKey, unknown>;
  const box = `Box ${number}${typeof fields.name === 'string' ? ` (${quote(fields.name)})` : ''}`;
  const faults = error.issues.map(({ path: [key], message }) => {
    if (typeof key !== 'string') return `${box} is ${quote(entry)}. ${message}`;
    const value = fields[key];
    if (value === undefined) return `${box} has no "${key}". Its keys are ${quote(Object.keys(fields))}.`;
    const isQuoted = key === 'grams' && typeof value === 'string';
    const fix = isQuoted ? 'That is text. Write a whole number, without quotes.' : message;
    return `${box} has "${key}": ${quote(value)}. ${fix}`;
  });
  throw new BadFile(faults.join('\n'));
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** A value as JSON writes it, cut short enough for a notice. */
function quote(value: unknown): string {
  // What is left out here would be cut off anyway, and a very deep value would overflow the stack.
  let count = 0;
  const json = JSON.stringify(value, (_key, part: unknown) => (count++ > MAX_QUOTED ? null : part));
  return json.length > MAX_QUOTED ? `${json.slice(0, MAX_QUOTED)}…` : json;
}
