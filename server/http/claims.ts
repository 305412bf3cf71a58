// Takes the hub's requests out of a server that others listen to as well.
//
// Node gives each request to every listener, and many answer or hang up on a path that they do not know. Listeners
// also come and go at any time, so they cannot be wrapped. A claimed request is therefore taken in `server.emit`.

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Some of a server's requests, and what handles them. */
export interface Claim {
  matches(request: IncomingMessage): boolean;
  /** Gets the matching requests for a WebSocket. Without it they are served as plain requests. */
  onUpgrade?: UpgradeListener;
  /** Gets the other matching requests. Without it they go to the server's listeners. */
  onRequest?: (request: IncomingMessage, response: ServerResponse) => void;
  /** Whether to ask this claim only about requests that no other matches. */
  isFallback?: boolean;
}

export type UpgradeListener = (request: IncomingMessage, socket: Socket, head: Buffer) => void;

/** Newer versions of Node ask this callback whether a request is an upgrade. */
type HttpServer = EventEmitter & { shouldUpgradeCallback?: (request: IncomingMessage) => boolean };

const claimsByServer = new WeakMap<HttpServer, Set<Claim>>();

/** Node treats no request as an upgrade unless the server has a listener for that. */
const placeholder = (): void => undefined;

/** Keeps the matching requests from the server's listeners, present and future. Returns a remover. */
export function addClaim(server: HttpServer, claim: Claim): () => void {
  const claims = claimsByServer.get(server) ?? intercept(server);
  const updatePlaceholder = (): void => {
    server.off('upgrade', placeholder);
    if ([...claims].some(({ onUpgrade }) => onUpgrade)) server.on('upgrade', placeholder);
  };
  claims.add(claim);
  updatePlaceholder();
  return () => {
    claims.delete(claim);
    updatePlaceholder();
  };
}

/** Whether a request asks for a WebSocket. */
export function isWebSocket({ headers }: IncomingMessage): boolean {
  return /websocket/i.test(headers.upgrade ?? '');
}

/** The subprotocols that a request for a WebSocket offers. */
export function subprotocolsOf({ headers }: IncomingMessage): string[] {
  return headers['sec-websocket-protocol']?.split(/, */) ?? [];
}

/** The path of a request, without its query. */
export function pathOf({ url = '' }: IncomingMessage): string {
  return url.split('?', 1)[0] ?? '';
}

/** The wrappers stay for good, because somebody else may wrap them in turn. Without claims they change nothing. */
function intercept(server: HttpServer): Set<Claim> {
  const claims = new Set<Claim>();
  claimsByServer.set(server, claims);

  const claimFor = (request: IncomingMessage): Claim | undefined => {
    const matching = [...claims].filter((claim) => claim.matches(request));
    const firstChoice = matching.find(({ isFallback }) => !isFallback);
    return firstChoice ?? matching.find(({ onUpgrade }) => onUpgrade) ?? matching[0];
  };
  const isOnlyListener = (): boolean =>
    server.listenerCount('upgrade') === 1 && server.listeners('upgrade')[0] === placeholder;

  const takeRequest = (request: IncomingMessage, response: ServerResponse): boolean => {
    const onRequest = claimFor(request)?.onRequest;
    onRequest?.(request, response);
    return onRequest !== undefined;
  };
  const takeUpgrade = (request: IncomingMessage, socket: Socket, head: Buffer): boolean => {
    const claim = claimFor(request);
    if (!claim && !isOnlyListener()) return false;
    if (claim?.onUpgrade && isWebSocket(request)) claim.onUpgrade(request, socket, head);
    else serveWithoutUpgrade(server, request, socket, head);
    return true;
  };

  const emit = server.emit.bind(server);
  server.emit = (event: string, ...args: unknown[]): boolean =>
    (event === 'request' && takeRequest(...(args as Parameters<typeof takeRequest>))) ||
    (event === 'upgrade' && takeUpgrade(...(args as Parameters<typeof takeUpgrade>))) ||
    emit(event, ...args);

  // Where Node has this callback, `serveWithoutUpgrade` could not get the request's body, and is never needed.
  const shouldUpgrade = server.shouldUpgradeCallback?.bind(server);
  if (shouldUpgrade) {
    server.shouldUpgradeCallback = (request): boolean => {
      const claim = claimFor(request);
      if (claim) return claim.onUpgrade !== undefined && isWebSocket(request);
      return !isOnlyListener() && shouldUpgrade(request);
    };
  }
  return claims;
}

/**
 * Has the server read an upgrade request again as a plain one, which is how Node treats it while nobody listens for
 * upgrades. Some clients offer HTTP/2 in this way on every request.
 */
function serveWithoutUpgrade(
  server: HttpServer,
  request: IncomingMessage,
  socket: Socket,
  head: Buffer,
): void {
  const { method = '', url = '', httpVersion, rawHeaders } = request;
  const headers = rawHeaders.map((name, index) =>
    index % 2 || /^upgrade$/i.test(name) ? '' : `${name}: ${rawHeaders[index + 1] ?? ''}\r\n`,
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${headers.join('')}\r\n`, 'latin1');
  socket.unshift(Buffer.concat([start, head]));
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}
