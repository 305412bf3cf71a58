import { printable } from '../util/printable.js';
import type { Session } from '../types/sessions.js';
import { dim, formatFailure, labelled } from './format.js';
import type { Screen } from './screen.js';
import { browserName, clip, tabName, type AnyHub } from './tabs.js';

const WINDOW = 1000;
/** Lines in one window. One tab's share is smaller than the whole, so that it cannot drown the others. */
const MAX_LINES = 100;
const MAX_LINES_PER_TAB = 40;
const MAX_LINES_PER_MESSAGE = 20;
const MAX_MESSAGE_LENGTH = 2000;

/** Shows what the tabs do by themselves, at a bounded rate: they come, they go, and they log. */
export class Feed {
  readonly #hub: AnyHub;
  readonly #screen: Screen;
  readonly #stops: (() => void)[];
  #consoleStops: (() => void)[] = [];

  #timer: NodeJS.Timeout | undefined;
  #shown = 0;
  #skipped = 0;
  readonly #shownByTab = new Map<Session, number>();
  readonly #skippedTabs = new Set<string>();

  constructor(hub: AnyHub, screen: Screen) {
    this.#hub = hub;
    this.#screen = screen;
    this.#stops = [
      hub.on('session', (session) => {
        const { userAgent, url } = session.info;
        this.#announce(session, `joined: ${browserName(userAgent)}, ${clip(url, 80)}`);
      }),
      hub.on('close', (session, reason) => this.#announce(session, `left (${reason})`)),
    ];
  }

  get showsConsole(): boolean {
    return this.#consoleStops.length > 0;
  }

  set showsConsole(on: boolean) {
    if (on === this.showsConsole) return;
    for (const stop of this.#consoleStops.splice(0)) stop();
    if (!on) return;

    this.#consoleStops = [
      this.#hub.on('console', (session, { level, text }) => {
        this.#log(session, level === 'log' ? text : `${level}: ${text}`);
      }),
      this.#hub.on('pageerror', (session, error) => {
        this.#log(session, formatFailure(error, { ...this.#screen.style, colors: false }));
      }),
    ];
  }

  close(): void {
    this.showsConsole = false;
    for (const stop of this.#stops) stop();
    clearTimeout(this.#timer);
  }

  /** These do not count against a tab's share: its own noise must not hide that it has left. */
  #announce(session: Session, news: string): void {
    if (this.#admit(session, 1)) this.#print(session, dim(news, this.#screen.style));
  }

  #log(session: Session, text: string): void {
    const lines = text.slice(0, MAX_MESSAGE_LENGTH).split('\n', MAX_LINES_PER_MESSAGE);
    const kept = lines.join('\n');
    const share = (this.#shownByTab.get(session) ?? 0) + lines.length;
    if (!this.#admit(session, lines.length, share <= MAX_LINES_PER_TAB)) return;

    this.#shownByTab.set(session, share);
    this.#print(session, printable(kept) + (kept.length < text.length ? '…' : ''));
  }

  #admit(session: Session, lines: number, isWithinShare = true): boolean {
    this.#timer ??= setTimeout(() => this.#endWindow(), WINDOW).unref();
    if (isWithinShare && this.#shown + lines <= MAX_LINES) {
      this.#shown += lines;
      return true;
    }
    this.#skipped++;
    this.#skippedTabs.add(tabName(session));
    return false;
  }

  #endWindow(): void {
    if (this.#skipped) {
      const names = [...this.#skippedTabs];
      const from = names.length > 3 ? `${names.length} tabs` : names.join(', ');
      this.#screen.print(dim(`… ${this.#skipped} more from ${from} not shown`, this.#screen.style));
    }
    this.#timer = undefined;
    this.#shown = this.#skipped = 0;
    this.#shownByTab.clear();
    this.#skippedTabs.clear();
  }

  #print(session: Session, text: string): void {
    this.#screen.print(labelled(tabName(session), text, this.#screen.style));
  }
}
