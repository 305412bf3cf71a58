import { setTimeout as delay } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { WebSocket } from 'ws';
import type { PictureNote } from '../../shared/dashboard.js';
import { hasCode } from '../../shared/errors.js';
import { Pacer } from '../../shared/pacer.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/pacing.js';
import { tabsOf } from '../hub/base-hub.js';
import type { Tab } from '../types/tabs.js';
import type { HubSource } from './hub-source.js';

interface Picture {
  png: Buffer;
  startedAt: number;
}

const attemptInPage = new PageModule(SOURCE).function('attempt');

const MAX_KEPT_BYTES = 32 << 20;
/** A tab says how long to wait, so that has bounds. */
const MIN_WAIT = 50;
const MAX_WAIT = 3_600_000;

/**
 * Takes the pictures of tabs, for all of a dashboard's windows. A picture needs the consent of two pacers: the one here
 * remembers the tab's earlier pages, and the one in the page knows of the dashboards in other processes.
 */
export class Pictures {
  readonly #source: HubSource;
  readonly #pacers = new WeakMap<Tab, Pacer>();
  /** By tab id. */
  readonly #latest = new LRUCache<string, Picture>({
    maxSize: MAX_KEPT_BYTES,
    sizeCalculation: ({ png }) => png.length,
  });

  constructor(source: HubSource) {
    this.#source = source;
  }

  /**
   * Sends a new picture of a tab, and closes the socket. It gives up when the socket closes. This is no plain request
   * because a browser makes only six of those at a time, so six frozen tabs would hold up everything else.
   */
  async serve(ws: WebSocket, tabId: string): Promise<void> {
    const unwanted = new AbortController();
    ws.once('close', () => unwanted.abort());
    const tell = (note: PictureNote): void => ws.send(JSON.stringify(note));
    const askedAt = performance.now();
    let sent: Picture | undefined;
    try {
      for (let wait = 0; ;) {
        const latest = this.#latest.get(tabId);
        // An earlier picture is better than none while the new one has to wait.
        const isNew = latest !== undefined && latest.startedAt >= askedAt;
        if (latest && latest !== sent && (isNew || wait)) ws.send((sent = latest).png);
        if (isNew) break;
        if (wait) {
          tell({ wait });
          await delay(wait, undefined, { signal: unwanted.signal });
          wait = 0;
        } else wait = await this.#attempt(tabId, unwanted.signal);
      }
    } catch (error) {
      tell({ failure: hasCode(error, 'FORBIDDEN') ? "The page's policy allows no picture" : 'No picture' });
    }
    ws.close();
  }

  /** Takes a picture and resolves to 0, or resolves to the time that it has to wait. */
  async #attempt(tabId: string, signal: AbortSignal): Promise<number> {
    const { hub } = this.#source;
    const [tab] = hub ? tabsOf(hub, { tabId }).list() : [];
    if (!tab?.session) throw new Error('The tab has no page.');
    const pacer = this.#pacers.get(tab) ?? new Pacer(() => performance.now());
    this.#pacers.set(tab, pacer);
    if (pacer.wait) return pacer.wait;

    let outcome: Promise<number> | undefined;
    // The signal does not end a picture that has begun: the page would go on with it, and its cost must be known.
    const take = async (): Promise<void> => {
      outcome = pacer.attempt(async () => {
        const startedAt = performance.now();
        const png = await tab.screenshot({ onWarning: () => undefined });
        if (png.length > MAX_KEPT_BYTES) throw new Error('The picture is too large.');
        this.#latest.set(tabId, { png, startedAt });
      });
      await outcome.catch(() => undefined);
    };
    const wait: unknown = await tab.session.with({ signal }).run(attemptInPage, take);
    return outcome ?? Math.min(Math.max(Number(wait) || 0, MIN_WAIT), MAX_WAIT);
  }
}
