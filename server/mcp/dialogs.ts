// Answers the native dialogs that an action opens, and puts them in its result.

import { REQUEST_FIX, type NativeDialog } from '../../shared/native-dialogs.js';
import type { Values } from '../commands/command.js';
import type { DIALOG } from '../commands/options.js';
import type { Tab } from '../types/tabs.js';
import { dialogName } from '../util/open-dialog.js';
import { DIALOG_ADVICE, fromPage } from './results.js';

/** The arguments of an action that say how to answer. */
export type DialogArguments = Values<typeof DIALOG>;

const MAX_LISTED_DIALOGS = 10;

/** Answers a tab's dialogs as the arguments say, until it is stopped. Without those arguments it does nothing. */
export class DialogAnswers {
  readonly stop: () => void;

  readonly #verb: string;
  readonly #listed: string[] = [];
  #count = 0;

  constructor(tab: Tab, { dialog: choice, promptText }: DialogArguments) {
    this.#verb = choice === 'dismiss' ? 'dismissed' : 'accepted';
    this.stop =
      choice === undefined && promptText === undefined
        ? () => undefined
        : tab.on('dialog', async (dialog) => {
            await (choice === 'dismiss' ? dialog.dismiss() : dialog.accept(promptText));
            if (++this.#count <= MAX_LISTED_DIALOGS)
              this.#listed.push(dialogName({ type: dialog.type(), message: dialog.message() }));
          });
  }

  /** Lines for the result, or `''` if no dialog was answered. */
  describe(): string {
    if (!this.#count) return '';
    const more = this.#count > MAX_LISTED_DIALOGS ? ` (the first ${MAX_LISTED_DIALOGS})` : '';
    return `Dialogs ${this.#verb}: ${this.#count}${more}\n${fromPage(this.#listed.join('\n'))}`;
  }
}

/** Lines for a result, about a dialog that is still open. */
export function describeWaiting(dialog: NativeDialog): string {
  const advice = dialog.requestFailed
    ? `The page could not ask for your answer. ${REQUEST_FIX}`
    : `To answer such a dialog yourself, ${DIALOG_ADVICE}.`;
  return `This dialog is waiting for the person, and the page is stopped until they answer:\n${fromPage(dialogName(dialog))}\n${advice}`;
}
