// The pages for a request that cannot be answered. Fastify's own answer would be JSON.

import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { sendPage } from './render.js';

/** Answers a request for an address that has no page. */
export function sendNotFound(_request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  return sendPage(reply.code(404), 'problem', {
    title: 'There is no such page',
    detail: 'Check the address.',
  });
}

/** Answers a request that has failed. */
export async function sendError(
  error: Partial<FastifyError>,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<void> {
  const { code, statusCode = 500 } = error;
  let problem = { title: 'That request is not valid', detail: 'Check the address.' };
  if (code?.startsWith('FST_CSRF'))
    problem = { title: 'That form has expired', detail: 'Nothing was changed.' };
  if (statusCode >= 500) {
    request.log.error(error);
    problem = { title: 'Something went wrong', detail: "The server's log has the cause." };
  }
  await sendPage(reply.code(statusCode), 'problem', problem);
}
