// Shows a form as a dialog or in the page, until it is answered.

import { claimInput, hideFocusChange, type InputClaim } from '../../client/modules/overlay/input.js';
import { Layer } from '../../client/modules/overlay/layer.js';
import type { Asker } from '../../shared/forms/asker.js';
import type { FormSpec } from '../../shared/forms/fields.js';
import type { DialogButton } from '../../shared/forms/types.js';
import type { ServerCheck } from '../../shared/forms/validate.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { Form, isComposing } from '../forms/form.js';
import { lockScroll } from '../page/guards.js';
import { focusedElement, h, saveFocus } from '../util/dom.js';
import type { Task } from '../util/lifetime.js';
import { relay } from '../util/relay.js';
import { followAnswer, showWaiting } from './delivery.js';
import { getOverlays, placesInPage, raiseAll, raiseTray } from './overlays.js';
import type { OpenDialog, OpenForm, Overlays } from './overlays.js';
import { createShell, styleShell, watchRemoval } from './shell.js';

/** A form to show. `task` resolves to the answer, or to `null` if the form is dismissed. */
export interface FormRequest {
  readonly spec: FormSpec;
  readonly task: Task<unknown>;
  readonly serverCheck?: ServerCheck | undefined;
  readonly asker?: Asker | undefined;
  /** Makes the buttons, whose actions may submit or dismiss the form. */
  readonly buttons: (form: OpenForm) => readonly DialogButton[];
}

/** Opens a modal dialog on top of any others. */
export function showDialog(context: ModuleContext, request: FormRequest): OpenDialog {
  const { spec, task } = request;
  const [form, openForm] = createForm(context, request);
  const element = h('dialog', { class: 'surface', ...ariaLabels(spec) }, form.element);
  const shell = createShell('tabwire-dialog', element);
  const overlays = getOverlays(context);
  const layer = new Layer(shell, element, {
    onCovered: () => raiseAll(overlays),
    onInserted: () => styleShell(shell),
  });

  let lastFocused: HTMLElement | null = null;
  form.events.on(element, 'focusin', () => (lastFocused = focusedElement()));
  const reopen = (places: Element[]): void => {
    const restoreFocus = lastFocused && saveFocus(lastFocused);
    layer.show(places);
    if (!restoreFocus?.()) form.focus();
    lastFocused = focusedElement();
  };
  const dialog: OpenDialog = { ...openForm, element, layer, reopen, opener: focusedElement() };
  const placeOfOthers = overlays.dialogs.at(-1)?.layer.parent;

  overlays.dialogs.push(dialog);
  task.defer(() => removeDialog(overlays, dialog));
  task.defer(context.holdTimeouts());
  task.defer(lockScroll());
  task.defer(claimInput(context, dialogInput(overlays, dialog, form)));
  hideFocusChange(() => reopen(placeOfOthers ? [placeOfOthers] : placesInPage()));
  raiseTray(overlays);

  // The `cancel` event would not do, because it also bubbles up from a file input.
  form.events.on(element, 'close', () => element.open || dialog.dismiss());
  const checkPlace = (): void => {
    if (element.matches(':modal')) return;
    // If it only went with the page's own dialog that it was in, the question still stands.
    const wasInHolder = element.open && element.parentNode && !layer.parent?.matches('body, :root');
    if (wasInHolder) raiseAll(overlays);
    else dialog.dismiss();
  };
  task.defer(watchRemoval(shell, checkPlace));
  return dialog;
}

/** A dialog takes all input inside it, and its backdrop's. */
function dialogInput({ dialogs }: Overlays, dialog: OpenDialog, form: Form): InputClaim {
  return {
    owns: (event) => {
      // Keys on the body count too, because the focus moves there when the focused element is removed.
      const isStrayKey = isKeyEvent(event) && event.target === document.body && dialogs.at(-1) === dialog;
      return isStrayKey || event.composedPath().includes(dialog.element);
    },
    handle: (event) => {
      if (event.type === 'keydown') onDialogKey(event as KeyboardEvent, dialog, form);
      else relay(event);
    },
  };
}

function onDialogKey(event: KeyboardEvent, dialog: OpenDialog, form: Form): void {
  if (event.key !== 'Escape') {
    form.onKeyDown(event);
    return;
  }
  // By default, one Escape in Chrome closes all the dialogs that were opened without a user gesture.
  event.preventDefault();
  if (!event.repeat && !isComposing(event)) dialog.dismiss();
}

function isKeyEvent({ type }: Event): boolean {
  return type.startsWith('key');
}

/** Shows a form at the end of `parent`. */
export function showInPage(context: ModuleContext, parent: Element, request: FormRequest): void {
  const { spec, task } = request;
  const [form, openForm] = createForm(context, request);
  const card = h('div', { class: 'surface card', role: 'group', ...ariaLabels(spec) }, form.element);
  const shell = createShell('tabwire-form', card);

  const { forms } = getOverlays(context);
  const markAsCurrent = (): void => {
    forms.delete(openForm);
    forms.add(openForm);
  };
  forms.add(openForm);
  for (const type of ['focusin', 'click'] as const)
    form.events.on(card, type, markAsCurrent, { capture: true });
  task.defer(() => {
    forms.delete(openForm);
    shell.remove();
  });
  parent.appendChild(shell);
  styleShell(shell);
  if (document.activeElement === document.body) form.focus({ preventScroll: true });

  // The page cannot see that a key from a shadow root was typed into an input, so its one-letter shortcuts would fire.
  const keys: InputClaim = {
    owns: (event) => isKeyEvent(event) && event.composedPath().includes(shell),
    handle: (event) => event.type === 'keydown' && form.onKeyDown(event as KeyboardEvent),
  };
  task.defer(claimInput(context, keys, shell));

  // The parent may still be detached, so the form counts as removed only after it has been in the document.
  let wasShown = card.isConnected;
  const dismissIfGone = (): void => {
    if (card.isConnected) wasShown = true;
    else if (wasShown) openForm.dismiss();
  };
  task.defer(watchRemoval(shell, dismissIfGone));
}

function createForm(context: ModuleContext, request: FormRequest): [Form, OpenForm] {
  const { spec, task, serverCheck, asker, buttons } = request;
  let isDismissed = false;
  const openForm: OpenForm = {
    data: () => form.data(),
    submit: () => form.submit(),
    dismiss: () => {
      isDismissed = true;
      task.resolve(null);
    },
  };
  // The server already has the answer that it validated, so return only `true` and do not upload files twice.
  const accept = (answer: unknown): void => task.resolve(serverCheck ? true : answer);
  const onSubmit = (done: Promise<unknown>): void => asker && showWaiting(context, done);
  const form = new Form(spec, {
    buttons: buttons(openForm),
    serverCheck,
    ping: asker?.ping,
    onSubmit,
    accept,
  });
  task.defer(() => {
    const draft = !isDismissed && form.draft();
    form.events.close();
    if (draft) void followAnswer(context, draft, asker);
  });
  return [form, openForm];
}

/** The ARIA attributes that name and describe a form for screen readers. */
function ariaLabels({ title, message }: FormSpec): Record<string, string | undefined> {
  if (title) return { 'aria-labelledby': 'title', 'aria-describedby': message ? 'message' : undefined };
  return message ? { 'aria-labelledby': 'message' } : { 'aria-label': 'Form' };
}

function removeDialog(overlays: Overlays, dialog: OpenDialog): void {
  const index = overlays.dialogs.indexOf(dialog);
  overlays.dialogs.splice(index, 1);

  // If another dialog is open above this one, it takes over the job of restoring the focus.
  const above = overlays.dialogs[index];
  if (above) above.opener = dialog.opener;
  hideFocusChange(() => {
    dialog.layer.remove();
    if (!above) dialog.opener?.focus({ preventScroll: true });
  });
  raiseTray(overlays);
}
