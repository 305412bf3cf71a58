import { inspect } from 'node:util';
import { TabwireError, type CloseReason } from '../../shared/errors.js';
import type { CallOptions } from '../types/functions.js';
import type { RemoteHub } from './types.js';
import { Broadcast, type Audience } from '../sessions/broadcast.js';
import { inDebugSession } from '../sessions/debug-tab.js';
import { Events } from '../sessions/events.js';
import { checkFilter } from '../sessions/filter.js';
import type { HubEvents, Session, SessionFilter } from '../types/sessions.js';
import { Waiters } from '../sessions/waiters.js';
import type { Attachment } from '../relay/attachment.js';
import type { Directory } from '../sessions/directory.js';
import type { Interest } from '../relay/protocol.js';

/** What `connect` gives: a thin front on the mirror of a hub in another process. */
export class AttachedHub extends Broadcast implements RemoteHub {
  readonly url: string;
  readonly closed: Promise<void>;

  readonly #attachment: Attachment;
  readonly #directory: Directory;
  readonly #audience: Audience;
  readonly #events: Events;
  readonly #waiters: Waiters;

  constructor(url: string, attachment: Attachment) {
    const audience = audienceOf(url, attachment);
    super(audience);
    const { directory } = attachment;
    const events = new Events(directory.log, () => directory.interestChanged());
    const waiters = new Waiters(audience);
    this.url = url;
    this.#attachment = attachment;
    this.#directory = directory;
    this.#audience = audience;
    this.#events = events;
    this.#waiters = waiters;

    this.closed = attachment.closed.then(() => waiters.close(() => detached(url, attachment.closeReason)));
    directory.watch({
      seesRemote: true,
      get interest(): Interest {
        return [events.has('console'), events.has('pageerror')];
      },
      added(session) {
        events.emit('session', session);
        waiters.offer(session);
      },
      changed: (session) => waiters.offer(session),
      ended: (session, reason) => events.emit('close', session, reason),
      output: (session, output) => events.output(session, output),
    });
  }

  async close(): Promise<void> {
    await this.#attachment.close();
    await this.closed;
  }

  sessions(): Session[] {
    return this.#directory.select([]).map(({ session }) => session);
  }

  async findSessions(filter: SessionFilter = {}): Promise<Session[]> {
    const checked = checkFilter(filter);
    await this.#directory.refresh();
    return this.#audience.select([checked]).map(({ session }) => session);
  }

  async findSession(id: string): Promise<Session | undefined> {
    return (await this.findSessions({ id }))[0];
  }

  waitForSession(filter: SessionFilter = {}, options: CallOptions = {}): Promise<Session> {
    return this.#waiters.wait(filter, options);
  }

  setDebugSession(session: Session | undefined): Promise<void> {
    this.#directory.debugTab.set(session);
    return this.#directory.replicate().then(() => {
      const { closeReason } = this.#attachment;
      if (closeReason) throw detached(this.url, closeReason);
    });
  }

  get debugSession(): Session | undefined {
    return this.#directory.debugTab.findIn(this.#directory)?.session;
  }

  inDebugSession<T>(fn: (session: Session) => T): Promise<Awaited<T> | undefined> {
    return inDebugSession(this.#directory.debugTab.findIn(this.#directory), fn, this.#directory.log);
  }

  on<E extends keyof HubEvents>(event: E, listener: HubEvents[E]): () => void {
    return this.#events.on(event, listener);
  }

  [inspect.custom](): string {
    const state = this.#attachment.closeReason ? 'closed' : `with ${this.sessions().length} session(s)`;
    return `[RemoteHub at ${this.url} ${state}]`;
  }
}

/** Once the connection has ended, an empty list of sessions would pass for a hub that has no tabs. */
function audienceOf(url: string, attachment: Attachment): Audience {
  const { directory } = attachment;
  return {
    log: directory.log,
    limits: directory.limits,
    select(filters) {
      if (attachment.closeReason) throw detached(url, attachment.closeReason);
      return directory.select(filters);
    },
  };
}

function detached(url: string, reason: CloseReason = 'unreachable'): TabwireError {
  const message = `The connection to the hub at ${url} has ended (${reason}). Call connect() again.`;
  return new TabwireError('SESSION_CLOSED', message, { reason });
}
