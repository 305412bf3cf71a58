import { setTimeout as delay } from 'node:timers/promises';
import { failure, type Command } from '../../shared/devtools.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/devtools.js';
import { isCutBody } from '../records/describe.js';
import { followRecords } from '../records/follow.js';
import type { TabRecord } from '../types/records.js';
import type { Session, SessionTarget } from '../types/sessions.js';
import { isObject } from '../util/checks.js';
import { sourceFor, thrown } from './evaluation.js';
import { consoleEvents, networkEvents } from './record-events.js';

/** An answer, which has an `id`, or an event, which has a `method`. */
export interface Message {
  id?: number;
  method?: string;
  params?: Record<string, unknown>;
}

/** The DevTools window that a page reports to. */
export interface DevToolsClient {
  send(message: Message): void;
  /** Whether it has yet to take what was sent. */
  readonly isBehind: boolean;
  /** Ends the inspection. DevTools shows the reason. */
  detach(reason: string): void;
}

const devtools = new PageModule(SOURCE);
const open = devtools.function('open');
const hasReported = devtools.function('hasReported');
const dispatch = devtools.function('dispatch');

/** The events that a page may send. With others it could open dialogs or further targets in DevTools. */
const PAGE_EVENT = /^(CSS|DOM|DOMStorage|Debugger|Network|Overlay|Runtime|Storage)\./;

/**
 * One page under inspection. Its page module answers DevTools' commands, and reports the console and the page's own
 * requests from when it is loaded. The tab's records supply what came before, and what the module does not see.
 */
export class InspectedPage {
  readonly session: Session;

  readonly #client: DevToolsClient;
  readonly #closed = new AbortController();
  readonly #target: SessionTarget;
  /** Resolves when the page module is ready for commands. */
  readonly #opened: Promise<unknown>;
  #isOpen = false;

  /** With `showsEarlierPages`, the console starts with the records of the tab's earlier pages too. */
  constructor(session: Session, client: DevToolsClient, showsEarlierPages: boolean) {
    this.session = session;
    this.#client = client;
    // A call waits for as long as the page is frozen or offline. The end of the session ends it.
    this.#target = session.with({ timeout: Infinity });

    const opening = this.#open(showsEarlierPages);
    this.#opened = opening;
    opening
      .then((batches) => this.#forward(batches))
      .then(
        () => this.#detach('Inspect was opened on this tab in another window.'),
        (error: unknown) => isSessionEnd(error) || this.#detach(`Inspect has failed: ${String(error)}`),
      );
  }

  /** Passes a command to the page. Commands start in order. */
  dispatch(command: Command): void {
    let source: string | undefined;
    try {
      source = sourceFor(command);
    } catch (error) {
      this.#client.send(thrown(command.id, error as Error));
      return;
    }
    this.#opened
      .then(() => {
        this.#closed.signal.throwIfAborted();
        return source ? this.#target.run(source, devtools, command) : this.#target.run(dispatch, command);
      })
      .catch((error: unknown) => this.#client.send(failure(command.id, String(error))));
  }

  /** Stops reporting, and has the page undo the module's changes. */
  close(): void {
    this.#closed.abort();
  }

  async #open(showsEarlierPages: boolean): Promise<AsyncIterable<unknown>> {
    const { signal } = this.#closed;
    const show = (record: TabRecord): void => {
      if (record.sessionId !== this.session.id) return;
      this.#showInConsole(record);
      // A request whose body breaks off has got its row when its headers arrived.
      if (!isCutBody(record)) this.#showInNetwork(record);
    };
    const history = (records: TabRecord[]): void => {
      const earlier = records.filter(({ sessionId }) => showsEarlierPages && sessionId !== this.session.id);
      for (const event of earlier.flatMap(consoleEvents)) this.#client.send(event);
      for (const record of records.filter(({ sessionId }) => sessionId === this.session.id)) {
        this.#showInConsole(record);
        this.#showInNetwork(record);
      }
    };
    await followRecords(this.session.tab, { history, record: show }, { signal });

    signal.throwIfAborted();
    const batches = await this.#target.run(open, signal);
    this.#isOpen = true;
    return batches as AsyncIterable<unknown>;
  }

  /** This and the next leave out what the page module reports in more detail. */
  #showInConsole(record: TabRecord): void {
    if (record.type === 'console' && this.#isOpen) return;
    for (const event of consoleEvents(record)) this.#client.send(event);
  }

  #showInNetwork(record: TabRecord): void {
    // A request that is pending gets its row from the record of its outcome.
    if (record.type !== 'request' || record.pending) return;
    const addRow = (): void => networkEvents(record).forEach((event) => this.#client.send(event));
    if (record.kind !== 'fetch' && record.kind !== 'xhr') addRow();
    else {
      // Only the page knows which requests have started since its watching did.
      this.#target.run(hasReported, record.kind, record.url).then(
        (isReported) => isReported === true || addRow(),
        () => undefined,
      );
    }
  }

  async #forward(batches: AsyncIterable<unknown>): Promise<void> {
    const { signal } = this.#closed;
    for await (const batch of batches) {
      if (signal.aborted) return;
      for (const text of batch as unknown[]) this.#forwardMessage(JSON.parse(String(text)));
      while (this.#client.isBehind) await delay(10, undefined, { signal });
    }
  }

  #forwardMessage(message: unknown): void {
    if (!isObject(message)) return;
    const { id, result, error, method, params } = message;
    if (typeof id === 'number') {
      this.#client.send({ id, ...(error ? { error } : { result }) });
    } else if (typeof method === 'string' && PAGE_EVENT.test(method) && isObject(params)) {
      // The device's clock may be far from the one that records have.
      if (method === 'Runtime.consoleAPICalled') params.timestamp = Date.now();
      this.#client.send({ method, params });
    }
  }

  #detach(reason: string): void {
    if (!this.#closed.signal.aborted) this.#client.detach(reason);
  }
}

function isSessionEnd(error: unknown): boolean {
  return isObject(error) && error.code === 'SESSION_CLOSED';
}
