// The scripts that a page with a strict policy imports.

import { gzipSync } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { pageModuleSource } from '../code/page-module.js';
import { asScript, sendCompressed, type CompressedFile } from './agent-file.js';

/** Stands in place of a session's key in the address of one of tabwire's own page modules, which are no secret. */
export const PUBLIC_KEY = 'public';
/** Below this size, a redirect's round trip takes longer than the download on a phone's link. */
const MIN_LENGTH_TO_CACHE = 30_000;

const publicFiles = new Map<string, CompressedFile>();

/** Sends a session's script. A large page module is redirected to an address that outlives the session, to be cached. */
export function sendScript(reply: FastifyReply, hash: string, source: string | undefined): FastifyReply {
  if (!source) return notFound(reply);
  asScript(reply, 'no-store');
  const isWorthCaching = source.length >= MIN_LENGTH_TO_CACHE && pageModuleSource(hash) !== undefined;
  return isWorthCaching ? reply.redirect(`../${PUBLIC_KEY}/${hash}`) : reply.send(asModule(source));
}

/** Sends a page module. Its address has its hash, so the browser may keep it for good. */
export function sendPublicModule(request: FastifyRequest, reply: FastifyReply, hash: string): FastifyReply {
  const source = pageModuleSource(hash);
  if (!source) return notFound(reply);
  const text = asModule(source);
  const file = publicFiles.get(hash) ?? { source: text, compressed: { gzip: gzipSync(text) } };
  publicFiles.set(hash, file);
  return sendCompressed(request, asScript(reply, 'private, max-age=31536000, immutable'), file);
}

/** `Function()` puts two lines before its source. Doing the same here gives stacks the same line numbers. */
function asModule(source: string): string {
  return `\n\nexport default ${source}`;
}

function notFound(reply: FastifyReply): FastifyReply {
  return reply.code(404).send('Not found.');
}
