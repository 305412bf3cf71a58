import type { DialogAnswer, NativeDialog } from '../../shared/native-dialogs.js';
import { MAX_DELAY } from '../../shared/protocol.js';
import type { Log } from '../util/log.js';
import { dialogName } from '../util/open-dialog.js';

/** A native dialog whose page waits for an answer. */
export interface Question {
  readonly tabId: string;
  readonly dialog: NativeDialog;
  /** Resolves when the page waits no longer. */
  readonly ended: Promise<unknown>;
  /** Resolves to whether this is the answer that the page gets. */
  answer(answer: DialogAnswer): Promise<boolean>;
}

/** Whatever may answer a tab's dialogs: the listeners in this process, or another process. */
export interface Answerer {
  /** Whether it is another node of the cluster. Every node hears from each of the others, so none speaks for another. */
  readonly isNode: boolean;
  /** Calls `giveUp`, at most once, if no answer will come from here. */
  ask(question: Question, giveUp: () => void): void;
}

/** Knows who answers the native dialogs of each tab, and takes a page's question to them. */
export class DialogRouter {
  readonly #log: Log;
  readonly #timeout: number;
  readonly #onChange: (tabId: string) => void;
  readonly #answerers = new Map<string, Set<Answerer>>();
  /** For each tab whose request waits in this process, the function that leaves its dialog to the person. */
  readonly #waiting = new Map<string, () => void>();
  #isClosed = false;

  /** `onChange` is called when a tab gains or loses an answerer. */
  constructor(log: Log, timeout: number, onChange: (tabId: string) => void) {
    this.#log = log;
    this.#timeout = timeout;
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return !this.#answerers.size;
  }

  /** The tabs that have an answerer. */
  get tabIds(): string[] {
    return [...this.#answerers.keys()];
  }

  answerersOf(tabId: string): Answerer[] {
    return [...(this.#answerers.get(tabId) ?? [])];
  }

  /** Adds or removes an answerer. One that is removed may still answer the questions that it has. */
  set(tabId: string, answerer: Answerer, isListening: boolean): void {
    const answerers = this.#answerers.get(tabId) ?? new Set();
    if (answerers.has(answerer) === isListening) return;
    if (isListening) answerers.add(answerer);
    else answerers.delete(answerer);
    if (answerers.size) this.#answerers.set(tabId, answerers);
    else this.#answerers.delete(tabId);
    this.#onChange(tabId);
  }

  /** Resolves to the first answer, or to `undefined` if the person is to answer. `left` resolves when the request ends. */
  ask(tabId: string, dialog: NativeDialog, left: Promise<unknown>): Promise<DialogAnswer | undefined> {
    // A page shows one dialog at a time.
    this.#waiting.get(tabId)?.();
    let resolve!: (answer: DialogAnswer | undefined) => void;
    const ended = new Promise<DialogAnswer | undefined>((done) => (resolve = done));
    const end = (answer?: DialogAnswer): boolean => {
      if (this.#waiting.get(tabId) !== giveUp) return false;
      this.#waiting.delete(tabId);
      clearTimeout(timer);
      resolve(answer);
      return true;
    };
    const giveUp = (): void => void end();
    const onUnanswered = (when: string): void => {
      if (end())
        this.#log.warnSparingly(
          `No "dialog" listener answered ${dialogName(dialog)} ${when}. Call dialog.accept() or dialog.dismiss().`,
        );
    };
    const onTimeout = (): void => onUnanswered(`within ${this.#timeout} ms, so the person has to`);
    const timer = setTimeout(onTimeout, Math.min(this.#timeout, MAX_DELAY));
    this.#waiting.set(tabId, giveUp);
    void left.then(() => onUnanswered('before its page stopped waiting, as Safari does after 10 s'));

    const question: Question = { tabId, dialog, ended, answer: (answer) => Promise.resolve(end(answer)) };
    askEach(this.#isClosed ? [] : this.answerersOf(tabId), question, giveUp);
    return ended;
  }

  /** Leaves every dialog to the person, now and later. */
  close(): void {
    this.#isClosed = true;
    for (const giveUp of this.#waiting.values()) giveUp();
  }
}

/** Asks all the answerers at once, and gives up when each of them has. */
export function askEach(answerers: Answerer[], question: Question, giveUp: () => void): void {
  let remaining = answerers.length;
  if (!remaining) giveUp();
  for (const answerer of answerers) {
    answerer.ask(question, () => {
      if (!--remaining) giveUp();
    });
  }
}
