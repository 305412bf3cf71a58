import type { WebSocket } from 'ws';
import { MAX_LINES } from '../../shared/dashboard.js';
import type { FeedMessage, RecordLine, TabSummary, WatchMessage } from '../../shared/dashboard.js';
import { tabsOf } from '../hub/base-hub.js';
import { describeRecord, severityOf } from '../records/describe.js';
import { followRecords } from '../records/follow.js';
import { howToJoin } from '../discovery/joining.js';
import type { TabRecord } from '../types/records.js';
import type { Tab, TabSet } from '../types/tabs.js';
import type { HubSource } from './hub-source.js';
import { summarizeTabs } from './tab-list.js';

/** Changes are collected for this long, so that a crowd of tabs or a flood of logs causes few updates. */
const FLUSH_DELAY = 100;
const MAX_LINE_LENGTH = 4000;

/** Keeps one open dashboard page up to date: the hub's state, its tabs, and the records of the tab that it watches. */
export class Feed {
  readonly #ws: WebSocket;
  #current: { tabs: TabSet; summarize: (tab: Tab) => TabSummary } | undefined;
  #watchedId = '';
  /** Set while the watched tab's records are being followed. */
  #watching: AbortController | undefined;

  readonly #changedTabs = new Set<Tab>();
  #newLines: RecordLine[] = [];
  #flushTimer: NodeJS.Timeout | undefined;

  constructor(ws: WebSocket, source: HubSource) {
    this.#ws = ws;
    const stop = source.follow((hub, signal) => {
      this.#stopWatching();
      const all = hub && tabsOf(hub);
      this.#current = all && {
        tabs: all,
        summarize: summarizeTabs(all, (tab) => this.#tabChanged(tab), signal),
      };
      this.#changedTabs.clear();
      const tabs = this.#current?.tabs.list().map(this.#current.summarize) ?? [];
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

  #tabChanged(tab: Tab): void {
    this.#changedTabs.add(tab);
    this.#scheduleFlush();
    if (tab.id === this.#watchedId && !this.#watching) this.#startWatching();
  }

  #watch(id: WatchMessage): void {
    this.#stopWatching();
    this.#watchedId = id;
    this.#startWatching();
  }

  #startWatching(): void {
    const tab = this.#current?.tabs.list().find(({ id }) => id === this.#watchedId);
    if (!tab) return;

    this.#watching = new AbortController();
    void followRecords(
      tab,
      {
        history: (records, { error }) =>
          this.#send({ kind: 'history', tabId: tab.id, lines: records.map(toLine), error: error?.message }),
        record: (record) => {
          if (this.#newLines.push(toLine(record)) > MAX_LINES) this.#newLines.shift();
          this.#scheduleFlush();
        },
      },
      { signal: this.#watching.signal },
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
    const tabs = [...this.#changedTabs];
    this.#changedTabs.clear();
    if (this.#current && tabs.length) {
      const changed = tabs.filter(({ state }) => state !== 'gone').map(this.#current.summarize);
      const removed = tabs.filter(({ state }) => state === 'gone').map(({ id }) => id);
      this.#send({ kind: 'tabs', changed, removed });
    }
    if (this.#newLines.length)
      this.#send({ kind: 'lines', tabId: this.#watchedId, lines: this.#newLines.splice(0) });
  }

  #send(message: FeedMessage): void {
    this.#ws.send(JSON.stringify(message));
  }
}

function toLine(record: TabRecord): RecordLine {
  const text = record.type === 'console' ? record.text : describeRecord(record);
  const shown = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text;
  return { time: record.time, type: record.type, severity: severityOf(record), text: shown };
}
