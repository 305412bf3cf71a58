// Shows a form as a dialog or in the page, until it is answered.

import type { FormSpec } from '../../shared/forms/fields.js';
import type { DialogButton } from '../../shared/forms/types.js';
import type { ServerCheck } from '../../shared/forms/validate.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { pageBody } from '../elements/find.js';
import { Form, isComposing } from '../forms/form.js';
import { lockScroll } from '../page/guards.js';
import { focusedElement, h } from '../util/dom.js';
import type { Task } from '../util/lifetime.js';
import { raiseTray, getOverlays, type OpenForm, type OpenDialog, type Overlays } from './overlays.js';
import { createShell, captureKeys, watchRemoval } from './shell.js';

/** A form to show. `task` resolves to the answer, or to `null` if the form is dismissed. */
export interface FormRequest {
  readonly spec: FormSpec;
  readonly task: Task<unknown>;
  readonly serverCheck?: ServerCheck | undefined;
  /** Makes the buttons, whose actions may submit or dismiss the form. */
  readonly buttons: (form: OpenForm) => readonly DialogButton[];
}

/** Opens a modal dialog on top of any others. */
export function showDialog(context: ModuleContext, request: FormRequest): OpenDialog {
  const { spec, task } = request;
  const [form, openForm] = createForm(request);
  const element = h('dialog', { class: 'surface', ...ariaLabels(spec) }, form.element);
  const shell = createShell('tabwire-dialog', element);
  const overlays = getOverlays(context);
  const dialog: OpenDialog = { ...openForm, element, opener: focusedElement() };

  overlays.dialogs.push(dialog);
  task.defer(() => removeDialog(overlays, dialog, shell));
  task.defer(context.holdTimeouts());
  task.defer(lockScroll());
  pageBody().append(shell);
  element.showModal();
  form.focus();
  raiseTray(overlays);

  // Keys on the body count too, because the focus moves there when the focused element is removed.
  const ownsKey = (path: EventTarget[]): boolean =>
    overlays.dialogs.at(-1) === dialog && (path.includes(shell) || path[0] === document.body);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || isComposing(event)) {
      form.onKeyDown(event);
      return;
    }
    // By default, one Escape in Chrome closes all the dialogs that were opened without a user gesture.
    event.preventDefault();
    if (!event.repeat) dialog.dismiss();
  };
  task.defer(captureKeys(shell, ownsKey, onKeyDown));

  // The `cancel` event would not do, because it also bubbles up from a file input.
  form.events.on(element, 'close', dialog.dismiss);
  const dismissIfGone = (): void => {
    if (!element.matches(':modal')) dialog.dismiss();
  };
  task.defer(watchRemoval(shell, dismissIfGone));
  return dialog;
}

/** Shows a form at the end of `parent`. */
export function showInPage(context: ModuleContext, parent: Element, request: FormRequest): void {
  const { spec, task } = request;
  const [form, openForm] = createForm(request);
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
  if (document.activeElement === document.body) form.focus({ preventScroll: true });
  task.defer(captureKeys(shell, (path) => path.includes(shell), form.onKeyDown.bind(form)));

  // The parent may still be detached, so the form counts as removed only after it has been in the document.
  let wasShown = card.isConnected;
  const dismissIfGone = (): void => {
    if (card.isConnected) wasShown = true;
    else if (wasShown) openForm.dismiss();
  };
  task.defer(watchRemoval(shell, dismissIfGone));
}

function createForm({ spec, task, serverCheck, buttons }: FormRequest): [Form, OpenForm] {
  const openForm: OpenForm = {
    data: () => form.data(),
    submit: () => form.submit(),
    dismiss: () => task.resolve(null),
  };
  // The server already has the answer that it validated, so return only `true` and do not upload files twice.
  const accept = (answer: unknown): void => task.resolve(serverCheck ? true : answer);
  const form = new Form(spec, { buttons: buttons(openForm), serverCheck, accept });
  task.defer(() => form.events.close());
  return [form, openForm];
}

/** The ARIA attributes that name and describe a form for screen readers. */
function ariaLabels({ title, message }: FormSpec): Record<string, string | undefined> {
  if (title) return { 'aria-labelledby': 'title', 'aria-describedby': message ? 'message' : undefined };
  return message ? { 'aria-labelledby': 'message' } : { 'aria-label': 'Form' };
}

function removeDialog(overlays: Overlays, dialog: OpenDialog, shell: HTMLElement): void {
  const index = overlays.dialogs.indexOf(dialog);
  overlays.dialogs.splice(index, 1);
  shell.remove();
  raiseTray(overlays);

  // If another dialog is open above this one, it takes over the job of restoring the focus.
  const above = overlays.dialogs[index];
  if (above) above.opener = dialog.opener;
  else dialog.opener?.focus({ preventScroll: true });
}
