import type { CloseReason } from '../../shared/errors.js';
import type { ConsoleLevel, SessionInfo } from '../../shared/protocol.js';
import type { CallOptions, Run } from './functions.js';
import type { TabRecord } from './records.js';
import type { Tab } from './tabs.js';

/** What `authorize` returned. To type it, add fields to this interface in a `declare module 'tabwire'` block. */
export interface SessionAuth {
  [key: string]: unknown;
}

/** A process's own store for a session. Type it in the same way as {@link SessionAuth}. */
export interface SessionData {
  [key: string]: unknown;
}

/** One session, perhaps with a timeout or a signal for its calls. */
export interface SessionTarget {
  /** Runs a browser function, an inline function or a source string, whose last expression is the result. */
  readonly run: Run<'one'>;
  /** Like `run`, but does not wait and has no timeout. A failure is logged. */
  readonly send: Run<'nothing'>;
  /** The same session, with a timeout or a signal for the calls made through the result. */
  with(options: CallOptions): SessionTarget;
}

/** The connection of one page. It survives a dropped socket, and ends when the page unloads or stays away too long. */
export interface Session extends SessionTarget {
  readonly id: string;
  /** The same for each page that one tab shows, also after a reload. */
  readonly tabId: string;
  /** The browser tab that shows this page. It is the same object for each of the tab's sessions. */
  readonly tab: Tab;
  readonly info: Readonly<SessionInfo>;
  /** Whether it has a socket right now. Calls to a session without one wait for it to resume. */
  readonly connected: boolean;
  /** Resolves when the boot hooks have run, or the session has ended. */
  readonly ready: Promise<void>;
  /** Resolves, with the reason, when the session has ended. */
  readonly closed: Promise<CloseReason>;
  /** The object that `authorize` returned last, if it returned one. */
  readonly auth: SessionAuth | undefined;
  readonly data: SessionData;
  /** The groups that it has joined. */
  readonly groups: readonly string[];

  /** Adds it to a group, which a filter can name. */
  join(group: string): Promise<void>;
  leave(group: string): Promise<void>;
  /** Ends the session. The page stays away until it is reloaded. */
  close(): Promise<void>;
  /** `fn`, always run in this session's scope: for listeners on emitters that sessions share. */
  bind<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R;
}

/** Picks sessions. Every key that is given must match. */
export interface SessionFilter {
  id?: string;
  tabId?: string;
  label?: string;
  group?: string;
  /** A part of the page's address, or a pattern for it. */
  url?: string | RegExp;
  connected?: boolean;
}

/** How a broadcast went in one session. */
export type Outcome<T = unknown> =
  | { session: Session; status: 'fulfilled'; value: T }
  | { session: Session; status: 'rejected'; reason: unknown };

/** Many sessions. They are picked anew for each call. */
export interface Target {
  /** Runs in every connected session, and gives the list of results. Rejects with a `BroadcastError` if any fails. */
  readonly all: Run<'all'>;
  /** Runs in every connected session, and gives how it went in each. */
  readonly allSettled: Run<'settled'>;
  /** Does not wait, has no timeout, and also reaches sessions that are about to resume. Failures are logged. */
  readonly send: Run<'nothing'>;
  /** Only those of these sessions that match. */
  where(filter: SessionFilter): Target;
  /** The same sessions, with a timeout or a signal for the calls. */
  with(options: CallOptions): Target;
}

/** One line of a page's console. */
export interface ConsoleMessage {
  level: ConsoleLevel;
  /** As the page wrote it, so it may hold anything: escape it before it goes to a terminal or into HTML. */
  text: string;
}

/** The listeners that `on` takes. Each runs in the scope of its session. */
export interface HubEvents {
  /** A session has begun. Its boot hooks have yet to run. */
  session: (session: Session) => unknown;
  close: (session: Session, reason: CloseReason) => unknown;
  console: (session: Session, message: ConsoleMessage) => unknown;
  /** An uncaught error or an unhandled rejection in the page. */
  pageerror: (session: Session, error: Error) => unknown;
  /** The page has logged, thrown, made a request or navigated. */
  record: (session: Session, record: TabRecord) => unknown;
  /** The session has a new `info`, or its socket has come or gone. */
  change: (session: Session) => unknown;
}
