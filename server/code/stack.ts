import { printable } from '../util/printable.js';
import type { AnyFunction } from '../types/values.js';
import { FIRST_LINE } from './linker.js';
import { locate } from './locate.js';

/** Finds the server's function that a script in the page was made from, or says that another process has sent it. */
export type FindFunction = (hash: string) => AnyFunction | 'elsewhere' | undefined;

const MAX_HEADLINE = 10_000;
const MAX_FRAMES = 30;
const MAX_FRAME_LENGTH = 1000;

const CHROMIUM_FRAME = /^ +at (?:([^(]*) \()?(.*):(\d+):(\d+)\)?$/;
const FIREFOX_FRAME = /^([^@ ]*)@(.*):(\d+):(\d+)$/;
/** WebKit tells only the name of a compiled function that is not the top frame. See client/webkit-stacks.ts. */
const WEBKIT_CALLER = /^(tabwire:\/\/\w+)@$/;
const SHIPPED = /^(?:tabwire:\/\/|.*\/m\/[\w-]+\/)([\da-f]{24})(?:\?\d*)?$/;
const AGENT = /\/j(\?|$)/;

/** Rewrites a page's stack in Node's form, with the frames of shipped code pointing at the user's files. */
export function mapStack(headline: string, stack: string, findFunction: FindFunction): string {
  const frames = (stack.startsWith(headline) ? stack.slice(headline.length) : stack)
    .split('\n', MAX_FRAMES)
    .filter((line) => line.length <= MAX_FRAME_LENGTH)
    .map((line) => mapFrame(line.replace(WEBKIT_CALLER, `@$1:${FIRST_LINE}:1`), findFunction));
  return printable(headline.slice(0, MAX_HEADLINE) + frames.join(''));
}

function mapFrame(frame: string, findFunction: FindFunction): string {
  const [, rawName = '', url, line, column] = CHROMIUM_FRAME.exec(frame) ?? FIREFOX_FRAME.exec(frame) ?? [];
  const address = url?.replace(/^async /, '');
  if (address === undefined || AGENT.test(address)) return '';

  const hash = SHIPPED.exec(address)?.[1];
  const found = hash && findFunction(hash);
  // A script that belongs to no function of the user's is a page module or a source string.
  if (hash && !found) return '';

  const fn = typeof found === 'function' ? found : undefined;
  const place = fn && locate(fn, Number(line) - FIRST_LINE, Number(column) - 1);
  // The address from which a strict page imports code holds a secret.
  const script = found === 'elsewhere' ? `tabwire://${hash ?? ''}` : address.replace(/\?.*/, '');
  const where = place ?? `${script}:${line ?? ''}:${column ?? ''}`;
  const name = hash && /\beval\b|anonymous|[</]/.test(rawName) ? '' : rawName;
  return name ? `\n    at ${name} (${where})` : `\n    at ${where}`;
}

/**
 * Rejects with `error`, after adding the callers that await the rejected call to its stack. V8 finds them by
 * following the promises, so a call that succeeds pays nothing for this.
 */
export async function rejectAtCallSite(error: unknown): Promise<never> {
  // The call's own promise needs two microtasks to be chained to this one.
  await Promise.resolve();
  await Promise.resolve();

  if (error instanceof Error && typeof error.stack === 'string') {
    const site = { stack: '' };
    Error.captureStackTrace(site);
    const callers = site.stack
      .split('\n')
      .filter((line) => /^ +at async /.test(line) && !error.stack?.includes(line));
    // Not by assignment, which a frozen error would refuse with an error of its own.
    Reflect.set(error, 'stack', [error.stack, ...callers].join('\n'));
  }
  throw error;
}
