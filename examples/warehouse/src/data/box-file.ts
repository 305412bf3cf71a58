// The file that export writes and import reads: { "boxes": [{ "name", "shelf", "grams" }] }.

import { z } from 'zod';
import { boxRule, type BoxValues } from './rules.js';

/** What is wrong with a file, in words for whoever chose it. */
export class BadFile extends Error {}

const MAX_MEGABYTES = 20;
const BOXES_PER_REPORT = 500;

const fileRule = z.object({ boxes: z.array(z.unknown()) });

/** The text of a file with these boxes. */
export function writeBoxes(list: BoxValues[]): string {
  const boxes = list.map(({ name, shelf, grams }) => ({ name, shelf, grams }));
  return `${JSON.stringify({ boxes }, null, 2)}\n`;
}

/** The boxes in a file, all checked. It throws a {@link BadFile} at the first fault. */
export async function readBoxes(file: Blob, report: (done: number) => Promise<void>): Promise<BoxValues[]> {
  if (file.size > MAX_MEGABYTES << 20) throw new BadFile(`It is over ${MAX_MEGABYTES} MB. Split it.`);
  const entries = fileRule.safeParse(parse(decode(new Uint8Array(await file.arrayBuffer())))).data?.boxes;
  if (!entries) throw new BadFile('It has no "boxes" list. Export a warehouse to see the format.');

  const byName = new Map<string, BoxValues>();
  for (const [index, entry] of entries.entries()) {
    if (index % BOXES_PER_REPORT === 0) await report(index / entries.length);
    const box = checkBox(entry, index + 1);
    if (byName.has(box.name)) throw new BadFile(`Box ${index + 1} repeats the name "${box.name}".`);
    byName.set(box.name, box);
  }
  return [...byName.values()];
}

/** JSON starts with an ASCII character, so a zero byte shows UTF-16 even where there is no byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return 'UTF-16BE';
  return first === 0xff || second === 0 ? 'UTF-16LE' : 'UTF-8';
}

function decode(bytes: Uint8Array): string {
  const unreadable = new BadFile('It is not text in UTF-8 or UTF-16. Save it as UTF-8.');
  let text: string;
  try {
    // The decoder drops a byte-order mark.
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw unreadable;
  }
  if (text.includes('\0')) throw unreadable;
  return text;
}

function parse(text: string): unknown {
  if (!text.trim()) throw new BadFile('It is empty.');
  try {
    return JSON.parse(text);
  } catch (error) {
    // Node 20 gives only an offset, which nobody can find in an editor.
    const cause = (error as Error).message.replace(
      /(?: in JSON)? at position (\d+).*/,
      (_, offset: string) => ` on line ${text.slice(0, Number(offset)).split('\n').length}`,
    );
    throw new BadFile(
      `It is not valid JSON: ${cause.replace(/\s+/g, ' ').replace(/ is not valid JSON$/, '')}.`,
    );
  }
}

function checkBox(entry: unknown, number: number): BoxValues {
  const { data, error } = boxRule.safeParse(entry);
  if (data) return data;
  const faults = error.issues.map(
    ({ path, message }) => `${[`Box ${number}`, ...path].join(', ')}: ${message}`,
  );
  throw new BadFile(faults.join('\n'));
}
