/** The address of one of the dashboard's sockets, without its scheme. The page's own path is the secret. */
export function socketAddress(path: string): string {
  return `${location.host}${location.pathname}${path}`;
}

/** Opens one of the dashboard's sockets. */
export function openSocket(path: string): WebSocket {
  return new WebSocket(`ws://${socketAddress(path)}`);
}
