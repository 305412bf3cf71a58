import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { PRELOAD_PROPERTY } from '../../shared/page-module.js';
import { AGENT_BROTLI_BASE64, AGENT_GZIP_BASE64, AGENT_SOURCE, AGENT_VERSION } from '../generated/agent.js';
import { moduleHashes, scriptsOf, type PageTopic } from '../sessions/topics.js';

/** A script, and its compressed forms. */
export interface CompressedFile {
  source: string;
  compressed: { br?: Buffer; gzip: Buffer };
}

interface AgentFile extends CompressedFile {
  version: string;
}

const PLAIN: AgentFile = {
  version: AGENT_VERSION,
  source: AGENT_SOURCE,
  compressed: {
    br: Buffer.from(AGENT_BROTLI_BASE64, 'base64'),
    gzip: Buffer.from(AGENT_GZIP_BASE64, 'base64'),
  },
};

const SOURCE_URL = /\n\/\/# sourceURL=.*$/;

/** The file for each list of topics that has been asked for. Only a few lists can occur. */
const files = new Map<string, AgentFile>([['', PLAIN]]);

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

/** Sends the agent, with whatever it needs to report `topics` from the page's first line. */
export function sendAgent(
  request: FastifyRequest,
  reply: FastifyReply,
  topics: readonly PageTopic[],
): FastifyReply {
  const file = files.get(topics.join()) ?? withPreload(topics);
  files.set(topics.join(), file);

  asScript(reply, 'no-cache').headers({ etag: `W/"${file.version}"`, vary: 'accept-encoding' });
  if (request.headers['if-none-match']?.includes(`"${file.version}"`)) return reply.code(304).send();
  return sendCompressed(request, reply, file);
}

/** Sends the smallest form of a file that the browser accepts. */
export function sendCompressed(
  { headers }: FastifyRequest,
  reply: FastifyReply,
  file: CompressedFile,
): FastifyReply {
  reply.header('vary', 'accept-encoding');
  const accepted = String(headers['accept-encoding'])
    .split(',')
    .filter((entry) => !/;\s*q=0(\.0*)?\s*$/.test(entry))
    .map((entry) => entry.split(';')[0]?.trim());
  const encoding = (['br', 'gzip'] as const).find((name) => accepted.includes(name) && file.compressed[name]);
  if (!encoding) return reply.send(file.source);
  return reply.header('content-encoding', encoding).send(file.compressed[encoding]);
}

/** Puts a statement before the agent that leaves a `Preload` on the script tag. */
function withPreload(topics: readonly PageTopic[]): AgentFile {
  // A module's `sourceURL` comment would rename this whole script, and swallow the rest of its line.
  const modules = scriptsOf(topics).map(({ hash, source }) => `"${hash}":${source.replace(SOURCE_URL, '')}`);
  const preload = `{topics:${JSON.stringify(moduleHashes(topics))},modules:{${modules.join()}}}`;
  // The directive has to stay first. An agent that is imported as an upgrade has no tag.
  const source = `"use strict";(document.currentScript||{}).${PRELOAD_PROPERTY}=${preload};\n${AGENT_SOURCE}`;
  const version = createHash('sha256').update(source).digest('hex').slice(0, 16);
  // Brotli would hold up the hub for too long.
  return { version, source, compressed: { gzip: gzipSync(source) } };
}
