import type { FastifyReply, FastifyRequest } from 'fastify';
import { AGENT_BROTLI_BASE64, AGENT_GZIP_BASE64, AGENT_SOURCE, AGENT_VERSION } from '../generated/agent.js';

const ETAG = `W/"${AGENT_VERSION}"`;
const COMPRESSED = {
  br: Buffer.from(AGENT_BROTLI_BASE64, 'base64'),
  gzip: Buffer.from(AGENT_GZIP_BASE64, 'base64'),
};

/** Sets the headers that let a page on any origin load a script, also as a module. */
export function asScript(reply: FastifyReply, cacheControl: string): FastifyReply {
  return reply.headers({
    'content-type': 'text/javascript; charset=utf-8',
    'cache-control': cacheControl,
    'access-control-allow-origin': '*',
    'cross-origin-resource-policy': 'cross-origin',
    'x-content-type-options': 'nosniff',
  });
}

export function sendAgent({ headers }: FastifyRequest, reply: FastifyReply): FastifyReply {
  asScript(reply, 'no-cache').headers({ etag: ETAG, vary: 'accept-encoding' });
  if (headers['if-none-match']?.includes(`"${AGENT_VERSION}"`)) return reply.code(304).send();

  const accepted = String(headers['accept-encoding'])
    .split(',')
    .filter((entry) => !/;\s*q=0(\.0*)?\s*$/.test(entry))
    .map((entry) => entry.split(';')[0]?.trim());
  const encoding = (['br', 'gzip'] as const).find((name) => accepted.includes(name));
  if (!encoding) return reply.send(AGENT_SOURCE);
  return reply.header('content-encoding', encoding).send(COMPRESSED[encoding]);
}
