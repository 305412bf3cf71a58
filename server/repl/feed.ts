import { printable } from '../util/printable.js';
import type { Session } from '../types/sessions.js';
import { dim, formatFailure, labelled } from '../printing/format.js';
import { describeRecord, isProblem } from '../records/describe.js';
import type { Screen } from './screen.js';
import { browserName, clip, tabName } from '../printing/tabs.js';
import type { AnyHub } from '../hub/types.js';

/** The rate limit counts lines in windows of this many milliseconds. */
const WINDOW = 1000;
const MAX_LINES = 100;
/** This is less than the total, so that one noisy tab cannot hide the output of the others. */
const MAX_LINES_PER_TAB = 40;
const MAX_LINES_PER_MESSAGE = 20;
const MAX_MESSAGE_LENGTH = 2000;

/** Prints, at a limited rate, when tabs join and leave, and optionally their logs, errors and failed requests. */
export class Feed {
  readonly #hub: AnyHub;
  readonly #screen: Screen;
  readonly #unsubscribers: (() => void)[];
  readonly #watchesProblems: boolean;
  #outputUnsubscribers: (() => void)[] = [];
  #showsConsole = false;

  #timer: NodeJS.Timeout | undefined;
  #shown = 0;
  #skipped = 0;
  readonly #shownByTab = new Map<Session, number>();
  readonly #skippedTabs = new Set<string>();

  /** At a terminal, errors and failed requests show unasked, unless only that would make the pages record. */
  constructor(hub: AnyHub, screen: Screen, isTerminal: boolean) {
    this.#watchesProblems = isTerminal && hub.recording;
    this.#hub = hub;
    this.#screen = screen;
    this.#unsubscribers = [
      hub.on('session', (session) => {
        const { userAgent, url, frame } = session.info;
        this.#announce(
          session,
          `joined${frame ? ' as a frame' : ''}: ${browserName(userAgent)}, ${clip(url, 80)}`,
        );
      }),
      hub.on('close', (session, reason) => this.#announce(session, `left (${reason})`)),
    ];
    if (this.#watchesProblems) this.#outputUnsubscribers = [this.#showProblems()];
  }

  get showsConsole(): boolean {
    return this.#showsConsole;
  }

  /** Turning it off also hides what showed unasked. */
  set showsConsole(on: boolean) {
    this.#showsConsole = on;
    const previous = this.#outputUnsubscribers;
    this.#outputUnsubscribers = on
      ? [this.#showLogs(), this.#watchesProblems ? this.#showProblems() : this.#showErrors()]
      : [];
    for (const unsubscribe of previous) unsubscribe();
  }

  close(): void {
    this.showsConsole = false;
    for (const unsubscribe of this.#unsubscribers) unsubscribe();
    clearTimeout(this.#timer);
  }

  #showLogs(): () => void {
    return this.#hub.on('console', (session, { level, text }) => {
      this.#log(session, level === 'log' ? text : `${level}: ${text}`);
    });
  }

  #showErrors(): () => void {
    return this.#hub.on('pageerror', (session, error) => {
      this.#log(session, formatFailure(error, { ...this.#screen.style, colors: false }));
    });
  }

  #showProblems(): () => void {
    return this.#hub.on('record', (session, record) => {
      if (isProblem(record)) this.#log(session, describeRecord(record));
    });
  }

  /** Joins and departures are exempt from the limit per tab, so that a noisy tab is still seen to leave. */
  #announce(session: Session, text: string): void {
    if (this.#reserveLines(session, 1)) this.#print(session, dim(text, this.#screen.style));
  }

  #log(session: Session, text: string): void {
    const lines = text.slice(0, MAX_MESSAGE_LENGTH).split('\n', MAX_LINES_PER_MESSAGE);
    const kept = lines.join('\n');
    const tabLines = (this.#shownByTab.get(session) ?? 0) + lines.length;
    if (!this.#reserveLines(session, lines.length, tabLines <= MAX_LINES_PER_TAB)) return;

    this.#shownByTab.set(session, tabLines);
    this.#print(session, printable(kept) + (kept.length < text.length ? '…' : ''));
  }

  #reserveLines(session: Session, lines: number, isWithinTabLimit = true): boolean {
    this.#timer ??= setTimeout(() => this.#endWindow(), WINDOW).unref();
    if (isWithinTabLimit && this.#shown + lines <= MAX_LINES) {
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
