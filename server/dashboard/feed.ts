import type { WebSocket } from 'ws';
import { MAX_LINES, type FeedMessage, type RecordLine, type WatchMessage } from '../../shared/dashboard.js';
import { howToJoin } from '../tools/joining.js';
import type { AnyHub } from '../tools/tabs.js';
import type { HubSource } from './hub-source.js';
import { followRecords, toLine } from './records.js';
import { TabList } from './tab-list.js';

/** Changes are collected for this long, so that a crowd of tabs or a flood of logs causes few updates. */
const FLUSH_DELAY = 100;

/** Keeps one open dashboard page up to date: the hub's state, its tabs, and the records of the tab that it watches. */
export class Feed {
  readonly #ws: WebSocket;
  #current: { hub: AnyHub; tabs: TabList } | undefined;
  #watchedId = '';
  /** Set while the watched tab's records are being followed. */
  #watching: AbortController | undefined;

  readonly #changedIds = new Set<string>();
  #newLines: RecordLine[] = [];
  #flushTimer: NodeJS.Timeout | undefined;

  constructor(ws: WebSocket, source: HubSource) {
    this.#ws = ws;
    const stop = source.follow((hub, signal) => {
      this.#stopWatching();
      this.#current = hub && { hub, tabs: new TabList(hub, (id) => this.#tabChanged(id), signal) };
      const tabs = this.#current?.tabs.ids.flatMap((id) => this.#current?.tabs.summary(id) ?? []) ?? [];
      this.#changedIds.clear();
      this.#send({ kind: 'hub', url: source.url, isUp: Boolean(hub), joining: howToJoin(source.url), tabs });
      this.#startWatching();
    });

    ws.on('message', (data: Buffer) => this.#watch(data.toString()));
    ws.on('close', () => {
      stop();
      this.#stopWatching();
      clearTimeout(this.#flushTimer);
    });
  }

  #tabChanged(id: string): void {
    this.#changedIds.add(id);
    this.#scheduleFlush();
    if (id === this.#watchedId) this.#startWatching();
  }

  #watch(id: WatchMessage): void {
    this.#stopWatching();
    this.#watchedId = id;
    this.#startWatching();
  }

  #startWatching(): void {
    const tab = this.#current?.tabs.tab(this.#watchedId);
    if (!this.#current || !tab || this.#watching) return;

    this.#watching = new AbortController();
    void followRecords(
      this.#current.hub,
      tab,
      {
        history: (records, problem) =>
          this.#send({ kind: 'history', tabId: tab.id, lines: records.map(toLine), problem }),
        record: (record) => {
          if (this.#newLines.push(toLine(record)) > MAX_LINES) this.#newLines.shift();
          this.#scheduleFlush();
        },
      },
      this.#watching.signal,
    );
  }

  #stopWatching(): void {
    this.#watching?.abort();
    this.#watching = undefined;
    this.#newLines = [];
  }

  #scheduleFlush(): void {
    this.#flushTimer ??= setTimeout(() => {
      this.#flushTimer = undefined;
      // For a page that does not keep up, changes merge here and do not pile up in the socket.
      if (this.#ws.bufferedAmount) this.#scheduleFlush();
      else this.#flush();
    }, FLUSH_DELAY);
  }

  #flush(): void {
    const tabs = this.#current?.tabs;
    const ids = [...this.#changedIds];
    this.#changedIds.clear();
    if (tabs && ids.length) {
      const changed = ids.flatMap((id) => tabs.summary(id) ?? []);
      this.#send({ kind: 'tabs', changed, removed: ids.filter((id) => !tabs.tab(id)) });
    }
    if (this.#newLines.length)
      this.#send({ kind: 'lines', tabId: this.#watchedId, lines: this.#newLines.splice(0) });
  }

  #send(message: FeedMessage): void {
    this.#ws.send(JSON.stringify(message));
  }
}
