// The server's side of a dialog or form: it keeps the schemas, and has the last word on the answer.

import { TabwireError } from '../../shared/errors.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import { parseForm, withPrimary } from '../../shared/forms/fields.js';
import type { Interceptor } from '../code/marks.js';
import { formForPage } from './form-sides.js';
import { Judge } from './form-validator.js';
import { holdsPromise, settled } from './promises.js';

/** The half of `modalDialog` or `form`. `dialogOk` gives the helper of that name, to know its button by. */
export function formHalf(helper: 'modalDialog' | 'form', dialogOk: () => unknown): Interceptor {
  const position = helper === 'form' ? 1 : 2;

  return async (invoke, args) => {
    suppressRejections(args);
    // It waits only if it must, so that calls start in order.
    const options = holdsPromise(args[position]) ? await settled(args[position]) : args[position];
    const form = parseForm(options ?? {}, helper);
    const judge = new Judge(form);

    const buttons = form.buttons && withPrimary(form.buttons, dialogOk());
    const shown = { ...formForPage({ ...form, buttons }, () => judge.isOpen), values: judge.initial };
    const before = Array.from({ length: position }, (_, index) => args[index]);
    const result = await invoke(...before, shown, judge.check).finally(() => judge.close());
    if (result === null) return null;
    if (judge.answer) return judge.answer;
    throw untrueAnswer(helper);
  };
}

/** The error for an answer that the kit in a page never gives. */
export function untrueAnswer(helper: string): TabwireError {
  return new TabwireError(
    'INVALID_ARGUMENTS',
    `The tab gave ${helper}() an answer that did not pass the server's check. Its page has been tampered with.`,
  );
}
