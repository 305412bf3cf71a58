import { assertFunction } from '../checks.js';
import { markOf } from '../functions/marks.js';
import { inScope } from '../functions/scope.js';
import type { Log } from '../log.js';
import type { BaseSession } from './session.js';
import type { Session } from './types.js';

/** Runs `fn` in the scope of the debug session, if there is one. */
export async function inDebugSession<T>(
  session: BaseSession | undefined,
  fn: (session: Session) => T,
  log: Log,
): Promise<Awaited<T> | undefined> {
  assertFunction(fn, 'inDebugSession');
  if (!session) {
    log.warn(
      'There is no debug session, so inDebugSession() did nothing. Mark one with hub.setDebugSession(session).',
    );
    return undefined;
  }
  // A marked function may be bound for the page, where a session cannot go.
  return await inScope(session, () => (markOf(fn) ? (fn as () => T)() : fn(session.session)));
}
