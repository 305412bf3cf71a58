// Shows a form as a dialog or in the page, until it is answered.

import type { ModuleContext } from '../../shared/page-module.js';
import { pageBody } from '../elements/find.js';
import { focusedElement, h } from '../util/dom.js';
import { Form, isComposing } from '../forms/form.js';
import type { Wait } from '../util/lifetime.js';
import { lockScroll } from '../page/guards.js';
import type { ServerCheck } from '../../shared/forms/validate.js';
import type { FormSpec } from '../../shared/forms/fields.js';
import type { DialogButton } from '../../shared/forms/types.js';
import { createShell, takeKeys, watchRemoval } from './shell.js';
import { raiseTray, stageOf, type Showing, type ShowingDialog, type Stage } from './overlays.js';

/** A form with the wait for its answer, which is `null` if it is dismissed. */
export interface Question {
  readonly spec: FormSpec;
  readonly wait: Wait<unknown>;
  readonly serverCheck?: ServerCheck | undefined;
  /** Makes the buttons. */
  readonly buttons: (self: Showing) => readonly DialogButton[];
}

/** Opens a modal dialog on top of any others. */
export function showDialog(host: ModuleContext, question: Question): ShowingDialog {
  const { spec, wait } = question;
  const [form, showing] = createForm(question);
  const element = h('dialog', { class: 'surface', ...naming(spec) }, form.element);
  const shell = createShell('tabwire-dialog', element);
  const stage = stageOf(host);
  const self: ShowingDialog = { ...showing, element, opener: focusedElement() };

  stage.dialogs.push(self);
  wait.defer(() => leave(stage, self, shell));
  wait.defer(host.holdTimeouts());
  wait.defer(lockScroll());
  pageBody().append(shell);
  element.showModal();
  form.focus();
  raiseTray(stage);

  // The focus falls to the body when the element that had it goes.
  const isOurs = (path: EventTarget[]): boolean =>
    stage.dialogs.at(-1) === self && (path.includes(shell) || path[0] === document.body);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || isComposing(event)) {
      form.onKeyDown(event);
      return;
    }
    // Left to itself, Chrome closes at one stroke all dialogs that were opened without a gesture.
    event.preventDefault();
    if (!event.repeat) self.dismiss();
  };
  wait.defer(takeKeys(shell, isOurs, onKeyDown));

  // Not on `cancel`, which also bubbles up from a file picker.
  form.events.on(element, 'close', self.dismiss);
  const check = (): void => {
    if (!element.matches(':modal')) self.dismiss();
  };
  wait.defer(watchRemoval(shell, check));
  return self;
}

/** Shows a form at the end of `parent`. */
export function showInPage(host: ModuleContext, parent: Element, question: Question): void {
  const { spec, wait } = question;
  const [form, self] = createForm(question);
  const card = h('div', { class: 'surface card', role: 'group', ...naming(spec) }, form.element);
  const shell = createShell('tabwire-form', card);

  const { forms } = stageOf(host);
  const use = (): void => {
    forms.delete(self);
    forms.add(self);
  };
  forms.add(self);
  for (const type of ['focusin', 'click'] as const) form.events.on(card, type, use, { capture: true });
  wait.defer(() => {
    forms.delete(self);
    shell.remove();
  });
  parent.appendChild(shell);
  if (document.activeElement === document.body) form.focus({ preventScroll: true });
  wait.defer(takeKeys(shell, (path) => path.includes(shell), form.onKeyDown.bind(form)));

  // The parent may be one that has yet to be put in the page.
  let wasShown = card.isConnected;
  const check = (): void => {
    if (card.isConnected) wasShown = true;
    else if (wasShown) self.dismiss();
  };
  wait.defer(watchRemoval(shell, check));
}

function createForm({ spec, wait, serverCheck, buttons }: Question): [Form, Showing] {
  const showing: Showing = {
    data: () => form.data(),
    submit: () => form.submit(),
    dismiss: () => wait.resolve(null),
  };
  // The server keeps the answer that it has checked, so files need not travel twice.
  const accept = (answer: unknown): void => wait.resolve(serverCheck ? true : answer);
  const form = new Form(spec, { buttons: buttons(showing), serverCheck, accept });
  wait.defer(() => form.events.close());
  return [form, showing];
}

/** The attributes by which a screen reader announces a form. */
function naming({ title, message }: FormSpec): Record<string, string | undefined> {
  if (title) return { 'aria-labelledby': 'title', 'aria-describedby': message ? 'message' : undefined };
  return message ? { 'aria-labelledby': 'message' } : { 'aria-label': 'Form' };
}

function leave(stage: Stage, dialog: ShowingDialog, shell: HTMLElement): void {
  const index = stage.dialogs.indexOf(dialog);
  stage.dialogs.splice(index, 1);
  shell.remove();
  raiseTray(stage);

  // The dialog above was opened from this one, so it has to return the focus in this one's place.
  const above = stage.dialogs[index];
  if (above) above.opener = dialog.opener;
  else dialog.opener?.focus({ preventScroll: true });
}
