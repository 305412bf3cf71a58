import { TabwireError, hasCode } from '../../shared/errors.js';
import type { Action, ElementState, Progress, Property, Query } from '../../shared/locators.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/locators.js';
import type { PageHandle } from '../rpc/handle.js';
import type { BaseSession } from '../sessions/session.js';
import type { WaitingOptions } from '../types/tabs.js';
import { PARTLY_HAPPENED, describeOpenDialog } from '../util/open-dialog.js';
import { printable, printableLine } from '../util/printable.js';
import { Deadline } from './deadline.js';
import type { LocatorPath } from './finders.js';
import { followNavigation } from './navigation.js';
import type { PageTracker } from './page-tracker.js';

/** The page's side of locators. */
export const locatorsModule = new PageModule(SOURCE);

const prepare = locatorsModule.function('prepare');
const perform = locatorsModule.function('perform');
const read = locatorsModule.function('read');
const waitFor = locatorsModule.function('waitFor');
const element = locatorsModule.function('element');

/** How long after its deadline an action's answer is waited for, so that the caller learns whether it happened. */
const ANSWER_WAIT = 2000;
/** The pause before the same page is asked again. */
const RETRY_DELAY = 100;
const MAX_OBSTACLE_LENGTH = 300;
const NO_ANSWER = 'the page has not answered';

/** Waiting needs only the number of files, so their bytes travel once. */
function withoutBytes(action: Action): Action {
  if (action.kind !== 'setFiles') return action;
  return { ...action, files: action.files.map((file) => ({ ...file, bytes: new Uint8Array() })) };
}

/** An option of an action that is not in the public API: a listener for a description of the element that it acts on. */
export const ON_TARGET = Symbol.for('tabwire.onTarget');
/** The options of any action, with that one. */
export type OperationOptions = WaitingOptions & { [ON_TARGET]?: (description: unknown) => void };

/** One call of a locator's method. It may take several calls, to several pages of the tab. */
export class Operation {
  readonly #pages: PageTracker;
  readonly #query: Query;
  readonly #subject: string;
  readonly #deadline: Deadline;
  readonly #onTarget: OperationOptions[typeof ON_TARGET];
  #obstacle = NO_ANSWER;

  constructor(pages: PageTracker, { query, code }: LocatorPath, method: string, options: OperationOptions) {
    this.#pages = pages;
    this.#query = query;
    this.#subject = code ? `${code}.${method}()` : `${method}()`;
    this.#deadline = new Deadline(this.#subject, options, pages);
    this.#onTarget = options[ON_TARGET];
  }

  async read(property: Property, argument?: string): Promise<unknown> {
    return (await this.#wait(read, property, argument)).value;
  }

  /** Calls a function of another page module, which changes nothing. It gets the query, `args` and a way to report. */
  async ask(fn: unknown, ...args: unknown[]): Promise<unknown> {
    return (await this.#wait(fn, ...args)).value;
  }

  async waitFor(state: ElementState): Promise<void> {
    await this.#wait(waitFor, state);
  }

  /** Waits on as many pages as it takes, and acts on one. It tries again only if that page says that it did nothing. */
  async act(action: Action): Promise<unknown> {
    for (let attempt = 0; ; attempt++) {
      const { session } = await this.#wait(prepare, withoutBytes(action), attempt > 0);
      if (this.#pages.connected !== session) continue;

      const { progress, value } = await this.#perform(session, action);
      if (progress.status === 'done') {
        if (progress.navigating)
          await followNavigation(this.#pages, session, this.#deadline, progress.destination);
        return value;
      }
      if (progress.status !== 'blocked') throw this.#deadline.timedOut('only a part of the input was sent');
      this.#noteObstacle(progress.obstacle);
      await this.#pause(session, attempt ? RETRY_DELAY : 0);
    }
  }

  /** Waits for the element, and runs `fn` with it once. */
  async run(fn: unknown, args: unknown[]): Promise<unknown> {
    for (;;) {
      const { session } = await this.#wait(waitFor, 'attached');
      if (this.#pages.connected !== session) continue;

      // Both calls travel together. The page starts the second only if the first has found the element.
      const found = session.endpoint.run(element, [this.#query], this.#deadline.callOptions(ANSWER_WAIT));
      const result = session.endpoint.run(fn, [found, ...args], { signal: this.#deadline.signal });
      result.catch(() => undefined);
      let handle: PageHandle;
      try {
        handle = (await this.#pages.whileShowing(session, found)) as PageHandle;
      } catch (error) {
        if (hasCode(error, 'NOT_FOUND')) continue;
        throw this.#named(error);
      }
      return this.#pages.whileShowing(session, result).finally(() => handle.dispose());
    }
  }

  /** Calls a function of the page module that changes nothing, and calls it again on the next page if this one ends. */
  async #wait(fn: unknown, ...args: unknown[]): Promise<{ session: BaseSession; value: unknown }> {
    const pages = this.#pages;
    const deadline = this.#deadline;
    const report = (obstacle: unknown): void => this.#noteObstacle(obstacle);
    for (;;) {
      const session = await pages.page(deadline);
      try {
        const call = session.endpoint.run(fn, [this.#query, ...args, report], deadline.callOptions());
        return { session, value: await pages.whileShowing(session, call) };
      } catch (error) {
        if (hasCode(error, 'TIMEOUT')) throw this.#timedOut();
        if (!hasCode(error, 'SESSION_CLOSED')) throw this.#named(error);
      }
      this.#obstacle = NO_ANSWER;
      await this.#pause(session, RETRY_DELAY);
    }
  }

  /** Waits before another try, unless the page ends first. It throws if the time has run out. */
  async #pause(session: BaseSession, delay: number): Promise<void> {
    const { timeLeft, signal } = this.#deadline;
    await this.#pages.until(() => this.#pages.current !== session, Math.min(delay, timeLeft), signal);
    if (!this.#deadline.timeLeft) throw this.#timedOut();
  }

  async #perform(session: BaseSession, action: Action): Promise<{ progress: Progress; value?: unknown }> {
    let done: { value: unknown } | undefined;
    const onDone = (value: unknown): void => {
      done = { value };
    };
    let outcome: string | undefined;
    const onDialog = (isCertain: unknown): void => {
      outcome = isCertain === true ? 'has happened' : PARTLY_HAPPENED;
    };
    const args = [this.#query, action, this.#deadline.timeLeft, onDone, this.#onTarget, onDialog];
    try {
      const call = session.endpoint.run(perform, args, this.#deadline.callOptions(ANSWER_WAIT));
      return { progress: (await this.#pages.whileShowing(session, call)) as Progress, ...done };
    } catch (error) {
      if (!hasCode(error, 'SESSION_CLOSED', 'TIMEOUT', 'ABORTED', 'CLUSTER_UNAVAILABLE'))
        throw this.#named(error);
      const dialog = error.code === 'TIMEOUT' ? session.nativeDialog : undefined;
      if (dialog && outcome)
        throw new TabwireError('DIALOG_OPEN', `${this.#subject} ${outcome}. ${describeOpenDialog(dialog)}`);
      if (done) return { progress: { status: 'done', navigating: error.code === 'SESSION_CLOSED' }, ...done };
      throw this.#unknownOutcome(error, dialog);
    }
  }

  #noteObstacle(obstacle: unknown): void {
    if (typeof obstacle === 'string') this.#obstacle = printableLine(obstacle.slice(0, MAX_OBSTACLE_LENGTH));
  }

  #timedOut(): TabwireError {
    return this.#deadline.timedOut(this.#pages.absence ?? this.#obstacle);
  }

  /**
   * The error for an action that was sent to the page and got no answer, so that it may or may not have happened.
   * Its code is never `TIMEOUT`, because callers take that code to mean that the action did not happen.
   */
  #unknownOutcome(
    { code, reason = 'unreachable', cause }: TabwireError,
    dialog?: NativeDialog,
  ): TabwireError {
    const unknown = `${this.#subject} may or may not have happened`;
    if (code === 'ABORTED') return new TabwireError(code, `${unknown}: its signal aborted it.`, { cause });
    if (dialog)
      return new TabwireError('SESSION_CLOSED', `${unknown}. ${describeOpenDialog(dialog)}`, { reason });
    const silent = code === 'CLUSTER_UNAVAILABLE' ? "the tab's node" : 'the page';
    const why = code === 'SESSION_CLOSED' ? `the session ended (${reason})` : `${silent} stopped answering`;
    return new TabwireError('SESSION_CLOSED', `${unknown}: ${why}. It was not repeated.`, { reason });
  }

  /** The page does not know how the locator was written, so its errors are given the name here. */
  #named(error: unknown): unknown {
    if (!hasCode(error, 'INVALID_ARGUMENTS', 'AMBIGUOUS')) return error;
    return new TabwireError(error.code, `${this.#subject}: ${printable(error.message)}`);
  }
}
