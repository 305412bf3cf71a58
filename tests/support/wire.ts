import { vi } from 'vitest';
import type { Session } from 'tabwire';
import { WebSocket } from 'ws';

/** Heartbeats, and frames that only acknowledge or release. When those leave is up to timers and the collector. */
const HOUSEKEEPING = /^\[(0|-\d),|^\[\d+,\d+,\d+,-1(,1,0,\[[56],[\d,]+\])+\]$/;

/**
 * Records the text frames with messages that this process writes to its WebSockets from now until the test ends.
 * It sees every socket, so `session` must be the only one that is called.
 */
export function framesTo(session: Session): string[] {
  const frames: string[] = [];
  const send = WebSocket.prototype.send;
  const spy = vi.spyOn(WebSocket.prototype, 'send').mockImplementation(function (
    this: WebSocket,
    data,
    ...rest
  ) {
    if (typeof data === 'string' && !HOUSEKEEPING.test(data)) frames.push(data);
    return (send as any).call(this, data, ...rest);
  });
  void session.closed.then(() => spy.mockRestore());
  return frames;
}
