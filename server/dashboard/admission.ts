import type { IncomingMessage } from 'node:http';
import { isSameSecret } from '../http/admission.js';

/**
 * Lets a request in if its path starts with the secret, its `Host` is this server, and it does not come from another
 * origin. The secret is in the path because a cookie would also go to every other port of this machine.
 * Returns the rest of the path, or `undefined` for a request that is refused.
 */
export function admit(request: IncomingMessage, secret: string, isSocket: boolean): string | undefined {
  const { host = '', origin } = request.headers;
  const hosts = ['127.0.0.1', 'localhost'].map((name) => `${name}:${String(request.socket.localPort)}`);
  // A browser sends an origin with every socket, but with few other requests.
  const isOwnOrigin = origin === `http://${host}` || (origin === undefined && !isSocket);
  const [, given = '', path] = /^\/([^/?]*)\/([^?]*)/.exec(request.url ?? '') ?? [];

  const isAdmitted = hosts.includes(host) && isOwnOrigin && isSameSecret(given, secret);
  return isAdmitted ? path : undefined;
}
