import type { Directory, DirectoryListener } from '../sessions/directory.js';
import type { BaseSession } from '../sessions/session.js';
import { PageTracker, type TrackerGroup } from './page-tracker.js';
import { BrowserTab } from './tab.js';

/** The tabs of one hub. A tab is kept for as long as its session, its user or a pending call refers to it. */
export class TabRegistry implements DirectoryListener, TrackerGroup {
  readonly seesRemote = true;
  readonly waiting = new Set<PageTracker>();
  closedError: (() => Error) | undefined;

  readonly #directory: Directory;
  readonly #trackers = new Map<string, WeakRef<PageTracker>>();
  /** These two make a session keep its tracker alive, and a tracker its tab. */
  readonly #trackerOfSession = new WeakMap<BaseSession, PageTracker>();
  readonly #tabOfTracker = new WeakMap<PageTracker, BrowserTab>();
  readonly #collected = new FinalizationRegistry<string>((id) => {
    if (!this.#trackers.get(id)?.deref()) this.#trackers.delete(id);
  });
  /** Sessions are tracked only once somebody has asked for a tab, so other programs pay nothing for it. */
  #isTracking = false;

  constructor(directory: Directory) {
    this.#directory = directory;
    directory.addListener(this);
  }

  get timeout(): number {
    return this.#directory.endpointSettings.timeout;
  }

  /** The tab that shows or showed this session's page. */
  tabOf(session: BaseSession): BrowserTab {
    if (!this.#isTracking) {
      this.#isTracking = true;
      const known = this.closedError ? [] : this.#directory.select([]);
      for (const each of known) this.#update(each, each.connected);
    }

    const tracker = this.#trackerFor(session);
    const tab = this.#tabOfTracker.get(tracker) ?? new BrowserTab(tracker, this.#directory);
    this.#tabOfTracker.set(tracker, tab);
    return tab;
  }

  added(session: BaseSession, isNew: boolean): void {
    this.#update(session, isNew);
  }

  changed(session: BaseSession): void {
    this.#update(session, false);
  }

  ended(session: BaseSession): void {
    this.#update(session, false);
  }

  closed(makeError: () => Error): void {
    this.closedError = makeError;
    for (const tracker of [...this.waiting]) tracker.notify();
  }

  #trackerFor(session: BaseSession): PageTracker {
    let tracker = this.#trackers.get(session.tabId)?.deref();
    if (!tracker) {
      tracker = new PageTracker(this, session);
      this.#trackers.set(session.tabId, new WeakRef(tracker));
      this.#collected.register(tracker, session.tabId);
    }
    this.#trackerOfSession.set(session, tracker);
    return tracker;
  }

  #update(session: BaseSession, isNewPage: boolean): void {
    if (!this.#isTracking) return;
    const tracker = this.#trackerFor(session);
    // When the nodes of a cluster find each other again, they list their sessions in no particular order.
    const isBetter = !session.closeReason && session.connected && !tracker.connected;
    if (isNewPage || isBetter) tracker.latest = session;
    tracker.notify();
  }
}
