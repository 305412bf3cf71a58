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

/** For each tab, the actions that have not ended, and whether each answers dialogs. */
const running = new WeakMap<Tab, Map<Promise<unknown>, boolean>>();

/** Does `work`, and answers the tab's dialogs meanwhile if the arguments say so. `answered` has lines for the result. */
export async function answerDialogs<T>(
  tab: Tab,
  { dialog: choice, promptText }: DialogArguments,
  work: () => Promise<T>,
): Promise<{ result: T; answered: string }> {
  if (choice === undefined && promptText === undefined)
    return { result: await inTurn(tab, false, work), answered: '' };

  const names: string[] = [];
  const result = await inTurn(tab, true, () => {
    const stop = tab.on('dialog', async (dialog) => {
      await (choice === 'dismiss' ? dialog.dismiss() : dialog.accept(promptText));
      names.push(dialogName({ type: dialog.type(), message: dialog.message() }));
    });
    return work().finally(stop);
  });
  return { result, answered: describeAnswered(choice === 'dismiss' ? 'dismissed' : 'accepted', names) };
}

/** A listener cannot tell which action has opened a dialog, so an action that answers them has its tab to itself. */
function inTurn<T>(tab: Tab, isAnswering: boolean, work: () => Promise<T>): Promise<T> {
  const actions = running.get(tab) ?? new Map<Promise<unknown>, boolean>();
  const earlier = [...actions].filter(([, answers]) => answers || isAnswering).map(([action]) => action);
  const action: Promise<T> = Promise.allSettled(earlier)
    .then(work)
    .finally(() => actions.delete(action));
  running.set(tab, actions.set(action, isAnswering));
  return action;
}

function describeAnswered(verb: string, names: string[]): string {
  if (!names.length) return '';
  const more = names.length > MAX_LISTED_DIALOGS ? ` (the first ${MAX_LISTED_DIALOGS})` : '';
  return `Dialogs ${verb}: ${names.length}${more}\n${fromPage(names.slice(0, MAX_LISTED_DIALOGS).join('\n'))}`;
}

/** Lines for a result, about a dialog that is still open. */
export function describeWaiting(dialog: NativeDialog): string {
  const advice = dialog.requestFailed
    ? `The page could not ask for your answer. ${REQUEST_FIX}`
    : `To answer such a dialog yourself, ${DIALOG_ADVICE}.`;
  return `This dialog is waiting for the person, and the page is stopped until they answer:\n${fromPage(dialogName(dialog))}\n${advice}`;
}
