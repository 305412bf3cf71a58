import { TabwireError } from '../../shared/errors.js';
import { Inspection } from './inspector.js';

/** Throws `UNSUPPORTED_RUNTIME` if this process cannot read closures. Otherwise the first call to a tab would fail. */
export function assertCanReadClosures(): void {
  try {
    new Inspection(assertCanReadClosures).scopes();
  } catch (cause) {
    const message = `Browser functions are read through Node's inspector, ${explain(cause as NodeJS.ErrnoException)}`;
    throw new TabwireError('UNSUPPORTED_RUNTIME', message);
  }
}

function explain({ code, message }: NodeJS.ErrnoException): string {
  if (process.versions.bun) return 'which works differently in Bun. Run this program with Node.';
  if (process.versions.deno) return 'which works differently in Deno. Run this program with Node.';
  if (code === 'ERR_ACCESS_DENIED')
    return 'which the permission model blocks. Add --allow-inspector, which needs Node 24.12 or later.';
  return `which does not work in this process (${message}).`;
}

/** Throws `UNSUPPORTED_RUNTIME` if this process forbids `new Function`, with which Fastify compiles its routes. */
export function assertCanCompile(): void {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- This only finds out whether it is allowed.
    Function('');
  } catch {
    throw new TabwireError(
      'UNSUPPORTED_RUNTIME',
      "The hub's HTTP server, Fastify, compiles its routes from text. Start Node without --disallow-code-generation-from-strings.",
    );
  }
}
