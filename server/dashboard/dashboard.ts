// The dashboard's web server. It is apart from the hub's, listens on loopback only, and lets in nobody without its link.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { inScope } from '../code/scope.js';
import { admit } from './admission.js';
import { Feed } from './feed.js';
import { findFile, securityHeaders, type Resource } from './files.js';
import type { HubSource } from './hub-source.js';
import { Inspector } from './inspector.js';
import { Pictures } from './picture.js';

export { HubSource } from './hub-source.js';

/** A dashboard that is listening. */
export interface Dashboard {
  /** Its address, with the secret. */
  link: string;
  close(): void;
}

/** The paths of the sockets. */
const SOCKET = /^(?:feed|(inspect|picture)\/([\w-]+))$/;
const REFUSAL = 'Forbidden. Open the whole link that was printed in the terminal.';

/** Serves the dashboard of a hub on a free loopback port. */
export async function startDashboard(source: HubSource): Promise<Dashboard> {
  const secret = randomBytes(24).toString('base64url');
  const sockets = new WebSocketServer({ noServer: true });
  const pictures = new Pictures(source);

  const server = createServer((request, response) => {
    const path = admit(request, secret, false);
    const headers = securityHeaders(path ?? '', request.socket.localPort ?? 0);
    const send = (status: number, { type, body }: Resource): void =>
      void response.writeHead(status, { ...headers, 'content-type': type }).end(body);
    if (path === undefined) send(403, plainText(REFUSAL));
    else void findFile(path).then((file) => (file ? send(200, file) : send(404, plainText('Not found.'))));
  });

  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const [path, kind, tabId = ''] = SOCKET.exec(admit(request, secret, true) ?? '') ?? [];
    if (!path) {
      refuse(socket);
      return;
    }

    sockets.handleUpgrade(request, socket, head, (ws) => {
      // `ws` closes the socket after any error, and that is all there is to do.
      ws.on('error', () => undefined);
      if (kind === 'inspect') new Inspector(ws, source, tabId);
      else if (kind === 'picture') void pictures.serve(ws, tabId);
      else new Feed(ws, source);
    });
  });

  // Sockets inherit the scope that the server starts in, and must not get that of a line at the prompt.
  await inScope(undefined, () => once(server.listen(0, '127.0.0.1'), 'listening'));
  return {
    link: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${secret}/`,
    close() {
      server.close().closeAllConnections();
      for (const ws of sockets.clients) ws.terminate();
    },
  };
}

function plainText(body: string): Resource {
  return { type: 'text/plain; charset=utf-8', body };
}

function refuse(socket: Duplex): void {
  const destroy = (): void => void socket.destroy();
  socket.on('error', destroy).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', destroy);
}
