import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

/** RFC 6455 has this appended to the client's key. */
const KEY_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const VERSION = '13';

/**
 * Answers a request for a WebSocket, with `subprotocol` if the client offers it and with no extension.
 * Returns whether the socket now is one. If not, it is being closed.
 */
export function shakeHands(request: IncomingMessage, socket: Socket, subprotocol: string): boolean {
  const { headers } = request;
  const problem = problemOf(request);
  if (problem || !socket.readable || !socket.writable) {
    const destroy = (): void => void socket.destroy();
    const body = problem ?? '';
    const lines = ['Connection: close', `Sec-WebSocket-Version: ${VERSION}`, 'Content-Type: text/plain'];
    socket.on('error', destroy);
    socket.end(response('400 Bad Request', [...lines, `Content-Length: ${body.length}`]) + body, destroy);
    return false;
  }

  const accept = createHash('sha1').update(`${headers['sec-websocket-key'] ?? ''}${KEY_SUFFIX}`);
  const lines = [
    'Upgrade: websocket',
    'Connection: Upgrade',
    `Sec-WebSocket-Accept: ${accept.digest('base64')}`,
  ];
  const offered = headers['sec-websocket-protocol']?.split(',').map((name) => name.trim());
  if (offered?.includes(subprotocol)) lines.push(`Sec-WebSocket-Protocol: ${subprotocol}`);
  socket.write(response('101 Switching Protocols', lines));
  return true;
}

function problemOf({ method, headers }: IncomingMessage): string | undefined {
  if (method !== 'GET' || headers.upgrade?.toLowerCase() !== 'websocket')
    return 'Ask for a WebSocket with GET.';
  if (!/^[+/\dA-Za-z]{22}==$/.test(headers['sec-websocket-key'] ?? ''))
    return 'Sec-WebSocket-Key is not 16 bytes in base64.';
  return headers['sec-websocket-version'] === VERSION
    ? undefined
    : `Sec-WebSocket-Version is not ${VERSION}.`;
}

function response(status: string, headers: string[]): string {
  return `HTTP/1.1 ${status}\r\n${headers.join('\r\n')}\r\n\r\n`;
}
