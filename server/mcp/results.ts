// What a tool answers with. Every result is capped, and whatever a page may have written is marked as such.

import { randomBytes } from 'node:crypto';
import { TabwireError } from '../../shared/errors.js';
import { formatFailure, type Style } from '../printing/format.js';
import { HOW_TO_ANSWER } from '../util/open-dialog.js';
import { printable } from '../util/printable.js';
import type { CallToolResult } from './sdk.js';

/** The most characters of a page's text in one part of a result. */
export const MAX_TEXT_LENGTH = 20_000;
/** Models refuse a picture with a longer side, once a conversation has many. */
export const MAX_IMAGE_SIZE = 2000;
/** In Base64 this is 5 MB, which is the most that some models take. */
const MAX_IMAGE_BYTES = 3_750_000;

/** How a coding agent answers a native dialog. */
export const DIALOG_ADVICE = 'give the argument dialog to the action that opens it';

/** How values are printed in results. */
export const STYLE: Style = { colors: false, columns: 120 };

/** Encloses a page's text in tags with a random name, so that the page cannot write the closing one. */
export function fromPage(text: string): string {
  const tag = `page-text-${randomBytes(4).toString('hex')}`;
  const safe = printable(text);
  const excess = safe.length - MAX_TEXT_LENGTH;
  const note = excess > 0 ? `\nThe last ${excess} characters were cut.` : '';
  return `<${tag} untrusted>\n${safe.slice(0, MAX_TEXT_LENGTH)}\n</${tag}>${note}`;
}

/** A result of these lines, without the empty ones. */
export function textResult(...lines: string[]): CallToolResult {
  return { content: [{ type: 'text', text: lines.filter(Boolean).join('\n') }] };
}

/** A result of one picture, and any note about it. Throws if the picture is too large. */
export function imageResult(png: Buffer, note?: string): CallToolResult {
  if (png.length > MAX_IMAGE_BYTES)
    throw new TabwireError('TOO_LARGE', 'The picture is too large. Leave out fullPage, or name an element.');
  const image = { type: 'image', mimeType: 'image/png', data: png.toString('base64') } as const;
  return { content: note ? [image, { type: 'text', text: note }] : [image] };
}

/** A failure as the tool's error. Even tabwire's own messages quote the page, as when they list its elements. */
export function errorResult(error: unknown): CallToolResult {
  const text =
    error instanceof TabwireError
      ? `${error.code}: ${inToolTerms(error.message)}`
      : formatFailure(error, STYLE);
  return { ...textResult('The tool failed. The message may quote the page.', fromPage(text)), isError: true };
}

function inToolTerms(message: string): string {
  return message
    .replace('with first() or nth()', 'with the argument nth')
    .replace(HOW_TO_ANSWER, DIALOG_ADVICE);
}
