// The page module behind `tab.pick()`.

import type { ModuleContext } from '../../../shared/page-module.js';
import type { PickerApi } from '../../../shared/pictures.js';
import { Picker } from './picker.js';
import { queryFor } from './query-for.js';

export default function createPicker(context: ModuleContext): PickerApi {
  return {
    pick: async (message) => {
      // A person can answer only one at a time, so a new picker cancels the open one, whichever process started it.
      (context.shared.get('picker') as Picker | undefined)?.finish(undefined);
      const picker = new Picker(context, message);
      context.shared.set('picker', picker);

      const cancel = (): void => picker.finish(undefined);
      const signal = context.callSignal();
      signal?.addEventListener('abort', cancel);
      const stopWatching = context.onEnd(cancel);

      const element = await picker.result;
      stopWatching();
      signal?.removeEventListener('abort', cancel);
      if (context.shared.get('picker') === picker) context.shared.delete('picker');
      return element ? queryFor(element) : null;
    },
  };
}
