/** What went wrong, for programs to test. The list may grow. */
export type ErrorCode =
  | 'NO_SESSION'
  | 'SESSION_CLOSED'
  | 'TIMEOUT'
  | 'ABORTED'
  | 'DIALOG_OPEN'
  | 'NOT_SHIPPABLE'
  | 'NOT_SERIALIZABLE'
  | 'TOO_LARGE'
  | 'WRONG_SESSION'
  | 'HANDLE_RELEASED'
  | 'INVALID_ARGUMENTS'
  | 'FORBIDDEN'
  | 'OVERLOADED'
  | 'SERVER_ERROR'
  | 'BROADCAST_FAILED'
  | 'INVALID_OPTION'
  | 'LISTEN_FAILED'
  | 'NOT_FOUND'
  | 'AMBIGUOUS'
  | 'LOAD_FAILED'
  | 'NOT_RECORDING'
  | 'UNSUPPORTED_RUNTIME'
  | 'CLUSTER_UNAVAILABLE';

/**
 * Why a session ended. The list may grow.
 *
 * - `unloaded`: the page was closed, reloaded or left.
 * - `expired`: the page stayed away for longer than `resumeWindow`.
 * - `closed`: the server called `session.close()`.
 * - `restart`, `shutdown`: the server called `hub.restart()` or `hub.close()`.
 * - `protocol`: the tab sent something that the agent never sends.
 * - `failed`: the agent failed in the page. The hub's log says why.
 * - `overloaded`: the tab kept calling and stopped reading.
 * - `unreachable`: this process lost its connection to the hub that holds the tab.
 */
export type CloseReason =
  | 'unloaded'
  | 'expired'
  | 'closed'
  | 'restart'
  | 'shutdown'
  | 'protocol'
  | 'failed'
  | 'overloaded'
  | 'unreachable';

/** What a {@link TabwireError} may carry beside its code and message. */
export interface ErrorDetails {
  cause?: unknown;
  reason?: CloseReason;
  logId?: string;
}

/** An assignment would throw in a page that has frozen `Error.prototype`. */
function setName({ prototype }: { prototype: Error }, name: string): void {
  Object.defineProperty(prototype, 'name', { value: name, writable: true, configurable: true });
}

/** Every error of tabwire's own. The message names the cause and the fix; programs test `code`. */
export class TabwireError extends Error {
  declare readonly code: ErrorCode;
  /** With `SESSION_CLOSED`: why the session ended. */
  declare readonly reason?: CloseReason;
  /** With `SERVER_ERROR`: the id under which the server logged the original. */
  declare readonly logId?: string;

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    Object.assign(this, { code }, details);
  }

  static {
    setName(this, 'TabwireError');
  }
}

/** Thrown by a server function, it reaches the page with its message and own fields. Other errors do not. */
export class PublicError extends Error {
  static {
    setName(this, 'PublicError');
  }
}

/** The far end broke the wire protocol. Never seen by users: it ends that session. */
export class ProtocolError extends Error {}

/** Throws a {@link ProtocolError} unless a condition on received data holds. `what` names that data. */
export function expectValid(condition: unknown, what: string): asserts condition {
  if (!condition) throw new ProtocolError(`malformed ${what}`);
}

/** The error that calls reject with once their session has ended. */
export function sessionClosed(reason: CloseReason): TabwireError {
  return new TabwireError(
    'SESSION_CLOSED',
    `The session has ended (${reason}). A page that comes back is a new session: use that one.`,
    { reason },
  );
}

/** The error for a function or a command that was given the wrong arguments. */
export function usageError(message: string, details?: ErrorDetails): TabwireError {
  return new TabwireError('INVALID_ARGUMENTS', message, details);
}

/** Whether `error` is a {@link TabwireError} with one of these codes. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TabwireError {
  return error instanceof TabwireError && codes.includes(error.code);
}
