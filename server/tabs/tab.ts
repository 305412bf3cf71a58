import { inspect } from 'node:util';
import type { Move } from '../../shared/locators.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type { SessionInfo } from '../../shared/protocol.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import { readRecords } from '../records/read.js';
import type { Directory } from '../sessions/directory.js';
import { matches } from '../sessions/filter.js';
import {
  logSendFailure,
  mergeOptions,
  withoutDefaultTimeout,
  type BaseSession,
  type PageSummary,
} from '../sessions/session.js';
import type { CallOptions } from '../types/functions.js';
import type { Session, SessionTarget } from '../types/sessions.js';
import type { Locator, ScreenshotOptions, SnapshotOptions, Tab, WaitingOptions } from '../types/tabs.js';
import { checkOptions, invalidArgument } from '../util/checks.js';
import { printableLine } from '../util/printable.js';
import { Deadline, WAITING_RULES } from './deadline.js';
import { ElementFinder, WHOLE_PAGE, checkPattern, type LocatorPath } from './finders.js';
import { TabLocator } from './locator.js';
import { navigate } from './navigation.js';
import type { PageTracker } from './page-tracker.js';
import { pickElement } from './pick.js';
import { takeScreenshot } from './screenshot.js';
import { takeSnapshot } from './snapshot.js';

/** Keeps a property out of the public API. It is the same in each copy of the package that a process has loaded. */
const LATEST_PAGE = Symbol.for('tabwire.latestPage');

/** The newest page of a tab, which may have ended. The front ends name a tab after it. */
export function latestPage(tab: Tab): PageSummary {
  return (tab as Tab & Pick<BrowserTab, typeof LATEST_PAGE>)[LATEST_PAGE];
}

/** The native dialog that stops a tab's page, if the page has told of one. */
export function openDialogOf(tab: Tab): NativeDialog | undefined {
  return (tab.session as BaseSession | undefined)?.nativeDialog;
}

/** A browser tab. Users know it as {@link Tab}. */
export class BrowserTab extends ElementFinder implements Tab {
  readonly run: Tab['run'];
  readonly send: Tab['send'];
  readonly with: Tab['with'];
  readonly on: Tab['on'];
  readonly records: Tab['records'];

  readonly #directory: Directory;

  constructor(pages: PageTracker, directory: Directory, on: Tab['on']) {
    super(pages, WHOLE_PAGE);
    this.#directory = directory;
    this.on = on;
    const target = this.#target({});
    this.run = target.run;
    this.send = target.send;
    this.with = (options) => target.with(options);
    this.records = ((filter) => readRecords(directory, pages, filter)) as Tab['records'];
  }

  get [LATEST_PAGE](): PageSummary {
    return this.pages.latest;
  }

  get id(): string {
    return this.pages.latest.tabId;
  }

  get info(): SessionInfo {
    return this.pages.latest.info;
  }

  get session(): Session | undefined {
    return this.pages.current?.session;
  }

  get state(): Tab['state'] {
    return this.pages.state;
  }

  async goto(url: string, options?: WaitingOptions): Promise<void> {
    if (typeof url !== 'string') throw invalidArgument('goto', 'an address as a string', url);
    await this.#navigate({ kind: 'goto', url }, options);
  }

  reload(options?: WaitingOptions): Promise<void> {
    return this.#navigate({ kind: 'reload' }, options);
  }

  goBack(options?: WaitingOptions): Promise<void> {
    return this.#navigate({ kind: 'goBack' }, options);
  }

  goForward(options?: WaitingOptions): Promise<void> {
    return this.#navigate({ kind: 'goForward' }, options);
  }

  async waitForURL(url: string | RegExp, options?: WaitingOptions): Promise<void> {
    checkPattern(url, 'waitForURL');
    const { pages } = this;
    const deadline = this.#deadline('waitForURL()', options);
    const isThere = (): boolean | undefined => pages.current && matches(pages.current, { url });
    if (await pages.until(isThere, deadline.timeLeft, deadline.signal)) return;
    throw deadline.timedOut(pages.absence ?? `the tab is at ${printableLine(this.info.url)}`);
  }

  snapshot(options?: SnapshotOptions): Promise<string> {
    return takeSnapshot(this.pages, options);
  }

  screenshot(options?: ScreenshotOptions): Promise<Buffer> {
    return takeScreenshot(this.pages, WHOLE_PAGE, options);
  }

  pick(message?: string, options?: WaitingOptions): Promise<Locator | null> {
    return pickElement(this, this.pages, message, options);
  }

  override toString(): string {
    const { label, url } = this.info;
    const parts = ['Tab', this.id, label && JSON.stringify(label.slice(0, 40)), url.slice(0, 80)];
    return printableLine(
      `[${[...parts, this.state !== 'connected' && this.state].filter(Boolean).join(' ')}]`,
    );
  }

  toJSON(): object {
    return { id: this.id, info: this.info };
  }

  [inspect.custom](): string {
    return this.toString();
  }

  protected createLocator(path: LocatorPath): Locator {
    return new TabLocator(this.pages, path);
  }

  #deadline(subject: string, options: WaitingOptions = {}): Deadline {
    checkOptions(options, WAITING_RULES, subject);
    return new Deadline(subject, options, this.pages);
  }

  async #navigate(move: Move, options: WaitingOptions | undefined): Promise<void> {
    await navigate(this.pages, move, this.#deadline(`${move.kind}()`, options));
  }

  #target(options: CallOptions): SessionTarget {
    const target = {
      run: (fn: unknown, ...args: unknown[]): Promise<unknown> => this.#run(fn, args, options, options),
      // Its wait for a page has the default timeout, or every send to a closed tab would be kept for ever.
      send: (fn: unknown, ...args: unknown[]): void => {
        const waiting = { ...options, timeout: options.timeout ?? this.pages.defaultTimeout };
        const call = this.#run(fn, args, waiting, withoutDefaultTimeout(options));
        logSendFailure(call, this.pages.latest, this.#directory.log);
      },
      with: (more: CallOptions): SessionTarget => this.#target(mergeOptions(options, more)),
    };
    return target as SessionTarget;
  }

  /** The call goes to one session only, so it runs at most once. `waiting` limits the wait for that session. */
  #run(fn: unknown, args: unknown[], waiting: CallOptions, options: CallOptions): Promise<unknown> {
    const { pages } = this;
    // The session's own promise is one that a later call can take as an argument without a round trip.
    if (pages.connected) return pages.connected.endpoint.run(fn, args, options);

    const mark = markOf(fn);
    const ownTimeout = mark instanceof BrowserDefinition ? mark.timeout : undefined;
    const deadline = new Deadline('run()', waiting, pages, ownTimeout);
    // The hub's default is left to the session, which stops it while the page shows a dialog.
    const hasLimit = Number.isFinite(options.timeout ?? ownTimeout);
    const start = (): { result: Promise<unknown> } | undefined => {
      const rest = hasLimit ? deadline.callOptions() : { ...options, signal: deadline.signal };
      return pages.connected && { result: pages.connected.endpoint.run(fn, args, rest) };
    };

    suppressRejections(args);
    return pages.until(start, deadline.timeLeft, deadline.signal).then((started) => {
      if (started) return started.result;
      throw deadline.timedOut(`${pages.absence ?? 'the tab came back too late'}. The call did not run`);
    });
  }
}
