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

/** Resolves when a dialog or a notice is next added to the page. */
const nextOverlay = browser(
  () =>
    new Promise<void>((resolve) => {
      new MutationObserver((changes, observer) => {
        if (!changes.some(({ addedNodes }) => addedNodes.length)) return;
        observer.disconnect();
        resolve();
      }).observe(document.body, { childList: true });
    }),
);

const onClick = browser(async (event: MouseEvent, { id, dataset }: HTMLElement) => {
  const { body } = document;
  // A click counts only once the last has had a visible effect, and the second half of a double click never does.
  if (body.hasAttribute('data-waiting') || event.detail > 1) return;

  body.toggleAttribute('data-waiting', true);
  const done = act(dataset.action ?? '', Number(dataset.id ?? 0)).catch((error: unknown) => {
    ui.local.notify((error as Error).message, { type: 'error' });
  });
  await Promise.race([done, nextOverlay.local()]);
  body.toggleAttribute('data-waiting', false);

  await done;
  // A push may have replaced the button while its dialog was open.
  if (document.activeElement === body) document.getElementById(id)?.focus({ preventScroll: true });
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
