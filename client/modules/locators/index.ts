// The page module behind `Locator`.

import { getElementAccessibleName } from 'ivya/utils';
import { TabwireError } from '../../../shared/errors.js';
import type { LocatorsApi } from '../../../shared/locators.js';
import type { ModuleContext } from '../../../shared/page-module.js';
import { inputStateOf } from '../input/state.js';
import { Actions } from './actions.js';
import { describeWithText } from './describe.js';
import { findOne } from './query.js';
import { checkState, read } from './reads.js';
import { NO_MATCH, waitUntil } from './waiting.js';

export default function createLocators(context: ModuleContext): LocatorsApi {
  const actions = new Actions(inputStateOf(context), () => context.flush());
  return {
    prepare: (query, action, settle, report) =>
      waitUntil(() => actions.check(query, action, settle), report, context.callSignal()),

    perform: (query, action, timeLeft, onDone, onTarget) => {
      const signal = context.callSignal();
      const deadline = performance.now() + timeLeft;
      const stop = (): boolean => signal?.aborted === true || performance.now() > deadline;
      const onStart = (): void => {
        const element = onTarget && findOne(query);
        if (element)
          onTarget(describeWithText(element, getElementAccessibleName(element, false))).catch(
            () => undefined,
          );
      };
      return actions.perform(query, action, { stop, onStart, onDone });
    },

    read: (query, property, argument, report) =>
      waitUntil(() => read(query, property, argument), report, context.callSignal()),

    waitFor: (query, state, report) =>
      waitUntil(() => checkState(query, state), report, context.callSignal()),

    element: (query) => {
      const element = findOne(query);
      if (element) return element;
      throw new TabwireError('NOT_FOUND', NO_MATCH.description);
    },
  };
}
