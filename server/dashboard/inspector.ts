import type { WebSocket } from 'ws';
import { FRAME_ID, IGNORED_ID, failure, type Command } from '../../shared/devtools.js';
import { tabsOf } from '../hub/base-hub.js';
import type { Session } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';
import { isObject } from '../util/checks.js';
import type { HubSource } from './hub-source.js';
import { InspectedPage, type DevToolsClient, type Message } from './inspected-page.js';

/** How many console messages may wait for DevTools to start. */
const MAX_EARLY_MESSAGES = 5000;

/** One DevTools window on one tab. It speaks the DevTools protocol on its socket, and follows the tab from page to page. */
export class Inspector implements DevToolsClient {
  readonly #ws: WebSocket;
  readonly #stopFollowing: () => void;
  #page: InspectedPage | undefined;
  /** The commands that came before the tab's first page. */
  #waiting: Command[] | undefined = [];
  /** The method of each command that has no answer yet, by its id. */
  readonly #unanswered = new Map<number, string>();
  /** The `enable` commands so far, which each new page needs again. */
  readonly #enabled = new Map<string, Command>();
  /** DevTools ignores console messages until it knows the page's frame, so they wait here until then. */
  #earlyMessages: Message[] | undefined = [];
  #lastTimestamp = 0;
  #hasContext = false;

  constructor(ws: WebSocket, source: HubSource, tabId: string) {
    this.#ws = ws;
    this.#stopFollowing = source.follow((hub, signal) => {
      if (!hub) return;
      const tabs = tabsOf(hub, { tabId });
      const show = ({ session }: Tab): void => {
        if (session === this.#page?.session) return;
        if (this.#page) this.#leave();
        if (session) this.#enter(session);
      };
      signal.addEventListener('abort', tabs.on('change', show));
      signal.addEventListener('abort', () => this.#leave());
      tabs.list().forEach(show);
    });
    ws.on('message', (data: Buffer) => this.#receive(data.toString()));
    ws.on('close', this.#stopFollowing);
  }

  send(message: Message): void {
    const { id, method, params } = message;
    if (method === 'Runtime.consoleAPICalled' && params) {
      // DevTools sorts by time, and drops a message that repeats another with the same time.
      params.timestamp = this.#lastTimestamp = Math.max(
        Number(params.timestamp),
        this.#lastTimestamp + 0.001,
      );
      if (!this.#earlyMessages) this.#write(message);
      else if (this.#earlyMessages.length < MAX_EARLY_MESSAGES) this.#earlyMessages.push(message);
    } else if (method === 'Runtime.executionContextCreated') {
      // Each new session of a page reports the same context, and DevTools would list it again.
      if (!this.#hasContext) this.#write(message);
      this.#hasContext = true;
    } else if (id === undefined) {
      this.#write(message);
    } else if (this.#unanswered.has(id)) {
      const answered = this.#unanswered.get(id);
      this.#unanswered.delete(id);
      this.#write(message);
      if (answered === 'Page.getResourceTree') this.#releaseEarlyMessages();
    }
  }

  get isBehind(): boolean {
    return this.#ws.bufferedAmount > 0;
  }

  detach(reason: string): void {
    this.#stopFollowing();
    // The socket stays open, or DevTools would replace the reason with one of its own.
    this.#write({ method: 'Inspector.detached', params: { reason } });
  }

  #write(message: object): void {
    this.#ws.send(JSON.stringify(message));
  }

  #releaseEarlyMessages(): void {
    for (const message of this.#earlyMessages ?? []) this.#write(message);
    this.#earlyMessages = undefined;
  }

  #receive(text: string): void {
    const command = parseCommand(text);
    if (!command) {
      this.#ws.close(1002, 'This is not the DevTools protocol.');
      return;
    }

    this.#unanswered.set(command.id, command.method);
    if (command.method.endsWith('.enable')) this.#enabled.set(command.method, command);
    if (this.#page) this.#page.dispatch(command);
    else if (this.#waiting) this.#waiting.push(command);
    else this.send(failure(command.id, 'The tab has no page with the tag at the moment.'));
  }

  #enter(session: Session): void {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    const page = (this.#page = new InspectedPage(session, this, Boolean(waiting)));
    if (waiting) {
      for (const command of waiting) page.dispatch(command);
      return;
    }

    // A page that only has a new session, as after the hub's restart, keeps its console.
    if (session.info.firstForPage) {
      this.#hasContext = false;
      this.send({ method: 'Runtime.executionContextsCleared', params: {} });
      this.send(frameNavigated(session));
    }
    this.#releaseEarlyMessages();
    for (const command of this.#enabled.values()) page.dispatch({ ...command, id: IGNORED_ID });
    this.send({ method: 'DOM.documentUpdated', params: {} });
  }

  #leave(): void {
    this.#page?.close();
    this.#page = undefined;
    if (this.#waiting) return;
    for (const id of [...this.#unanswered.keys()]) this.send(failure(id, 'The page has gone.'));
  }
}

function parseCommand(text: string): Command | undefined {
  try {
    const { id, method, params } = JSON.parse(text) as Record<string, unknown>;
    if (typeof id !== 'number' || typeof method !== 'string') return undefined;
    return { id, method, params: isObject(params) ? params : {} };
  } catch {
    return undefined;
  }
}

function frameNavigated({ id, info: { url } }: Session): Message {
  const securityOrigin = URL.canParse(url) ? new URL(url).origin : '';
  const frame = { id: FRAME_ID, loaderId: id, url, securityOrigin, mimeType: 'text/html' };
  return { method: 'Page.frameNavigated', params: { frame, type: 'Navigation' } };
}
