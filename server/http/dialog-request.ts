// The request in which a page waits for the answer to a native dialog. Any node takes it, and it needs no session.

import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { DialogRequest, DialogResponse } from '../../shared/native-dialogs.js';
import { checkDialogRequest } from '../local/agent-messages.js';
import { tabIdOf, type Registry } from '../local/registry.js';

/** Room for a dialog's two texts, even if JSON escapes every character. */
export const MAX_DIALOG_BYTES = 1 << 18;
/** The room for all the bodies that are still arriving. Anybody can start one, since its proof is inside. */
const MAX_ARRIVING_BYTES = 64 * MAX_DIALOG_BYTES;

/** Has `scope` read every body as text, whatever parsers the app around it has, and within a limit on their sum. */
export function readDialogBodies(scope: FastifyInstance): void {
  const arriving = new LRUCache<IncomingMessage, true>({
    maxSize: MAX_ARRIVING_BYTES,
    dispose(_, request, reason) {
      if (reason === 'evict') request.destroy();
    },
  });
  scope.addHook('preParsing', ({ raw, headers }, _, __, done) => {
    const size = Math.min(Number(headers['content-length']) || Infinity, MAX_DIALOG_BYTES);
    arriving.set(raw, true, { size });
    for (const event of ['end', 'close']) raw.once(event, () => arriving.delete(raw));
    done();
  });
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', { parseAs: 'string' }, (_, body, done) => done(null, body));
}

/** The tab's secret is the proof. A made-up one names a tab that has no listener, and so learns nothing. */
export async function answerDialog(
  { body, raw }: FastifyRequest,
  reply: FastifyReply,
  registry: Registry,
): Promise<FastifyReply> {
  let request: DialogRequest;
  try {
    request = checkDialogRequest(String(body), registry.cleaner);
  } catch {
    return reply.code(400).send('This is not a request of the agent.');
  }

  const left = new Promise((resolve) => reply.raw.once('close', resolve));
  // A duplicated tab has the secret of its original until it has connected.
  const answer = registry.isTabIdTaken(request)
    ? undefined
    : await registry.directory.dialogs.ask(tabIdOf(request.tab), request.dialog, left);
  // The server may be closing, and would then wait for the connection to time out.
  if (answer === undefined && raw.httpVersionMajor === 1) reply.header('connection', 'close');
  return reply
    .headers({ 'content-type': 'application/json', 'access-control-allow-origin': '*' })
    .send(JSON.stringify({ answer } satisfies DialogResponse));
}
