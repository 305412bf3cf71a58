import { browser, currentSession, server, ui } from 'tabwire';
import { z } from 'zod';
import { stillSignedIn } from '../data/users.js';
import { viewRule } from '../web/views.js';
import { addBox, addWarehouse, deleteBox, deleteWarehouse, editBox, editWarehouse } from './edits.js';
import { dismiss, follow } from './hub.js';
import { exportBoxes, importBoxes } from './transfer.js';

/** What a button's `data-action` may name. Each is given the button's `data-id`. */
const ACTIONS: Record<string, (id: number) => Promise<void>> = {
  addWarehouse,
  editWarehouse,
  deleteWarehouse,
  addBox,
  editBox,
  deleteBox,
  exportBoxes,
  importBoxes,
};

const act = server((action: string, id: number) => ACTIONS[action]?.(id), {
  args: [z.enum(Object.keys(ACTIONS)), z.int()],
});

const onClick = browser(async (_event: Event, { dataset }: HTMLElement) => {
  try {
    await act(dataset.action ?? '', Number(dataset.id ?? 0));
  } catch (error) {
    ui.local.notify((error as Error).message, { type: 'error' });
  }
});

/** Makes a page live. It runs again after a server restart, which brings the page up to date. */
export const boot = server(async () => {
  const session = currentSession({ required: true });
  // The user may have signed out between `authorize` and the start of this session.
  if (!(await stillSignedIn(session.auth?.user))) {
    await dismiss(session);
    return;
  }

  const view = await session.run((): unknown => JSON.parse(ui.local.query('#live')?.dataset.view ?? '{}'));
  await ui.on('#live', 'click', onClick, { selector: '[data-action]' });
  await follow(session, viewRule.parse(view));
});
