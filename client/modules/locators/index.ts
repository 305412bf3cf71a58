// The page module behind `Locator`.

import { getElementAccessibleName } from 'ivya/utils';
import { TabwireError } from '../../../shared/errors.js';
import type { LocatorsApi } from '../../../shared/locators.js';
import type { ModuleContext, StopReporting } from '../../../shared/page-module.js';
import { inputStateOf } from '../input/state.js';
import { watchNativeDialogs } from '../wrappers/native-dialogs.js';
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

    perform: (query, action, timeLeft, onDone, onTarget, onDialog) => {
      const signal = context.callSignal();
      const deadline = performance.now() + timeLeft;
      const stop = (): boolean => signal?.aborted === true || performance.now() > deadline;
      let stopWatching: StopReporting | undefined;
      const onStart = (isCertain: () => boolean): void => {
        stopWatching = reportDialogs(context, () => void onDialog?.(isCertain()).catch(() => undefined));
        const element = onTarget && findOne(query);
        if (element)
          onTarget(describeWithText(element, getElementAccessibleName(element, false))).catch(
            () => undefined,
          );
      };
      return actions.perform(query, action, { stop, onStart, onDone }).finally(() => stopWatching?.());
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

/** Tells the hub of each native dialog before it stops the page. What `onOpen` sends goes with that. */
function reportDialogs(context: ModuleContext, onOpen: () => void): StopReporting {
  return watchNativeDialogs({
    changed(dialog) {
      context.send(['native-dialog', dialog]);
      if (dialog) onOpen();
      context.flush();
    },
  });
}
