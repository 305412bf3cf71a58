import { vi } from 'vitest';
import type { Session } from 'tabwire';
import { Connection } from '../../server/local/connection.js';

/** Heartbeats, and frames that only acknowledge or release. When those leave is up to timers and the collector. */
const HOUSEKEEPING = /^\[(0|-\d),|^\[\d+,\d+,\d+,-1(,1,0,\[[56],[\d,]+\])+\]$/;

/**
 * Records the text frames with messages that this process sends to its tabs from now until the test ends.
 * It sees every socket, also those of other sessions.
 */
export function framesTo(session: Session): string[] {
  const frames: string[] = [];
  const { send } = Connection.prototype;
  const spy = vi.spyOn(Connection.prototype, 'send').mockImplementation(function (this: Connection, data) {
    if (typeof data === 'string' && !HOUSEKEEPING.test(data)) frames.push(data);
    send.call(this, data);
  });
  void session.closed.then(() => spy.mockRestore());
  return frames;
}
