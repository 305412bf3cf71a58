import { TabwireError } from '../../shared/errors.js';
import type { Asker } from '../../shared/forms/asker.js';
import { parseForm, withPrimary, type FormSpec } from '../../shared/forms/fields.js';
import type { Answer, DialogButton, DialogOptions, Fields, FormOptions } from '../../shared/forms/types.js';
import type { ServerCheck } from '../../shared/forms/validate.js';
import { TEXT, checkArgument, checkOptions, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { find, type ElementTarget } from '../elements/find.js';
import { startTask, type Task } from '../util/lifetime.js';
import { currentForm, getOverlays, type OpenForm } from './overlays.js';
import { showDialog, showInPage, type FormRequest } from './show.js';

/** The options of `ui.alert`, `ui.confirm` and `ui.prompt`. */
export interface MessageOptions {
  title?: string;
  okLabel?: string;
  /** Ignored by `alert`, which has no Cancel button. */
  cancelLabel?: string;
}

/** The helpers that ask a person something. None of them has a timeout. */
export interface DialogHelpers {
  /** Shows a form in a modal dialog. Resolves to the answer, or to `null` if it is dismissed. */
  modalDialog: <const F extends Fields>(
    title: string,
    message?: string,
    options?: DialogOptions<F>,
  ) => Promise<Answer<F> | null>;
  /** Shows a form at the end of `parent`, until it is answered. Resolves as `modalDialog` does. */
  form: <const F extends Fields>(parent: ElementTarget, options: FormOptions<F>) => Promise<Answer<F> | null>;
  /** Submits the current dialog or form. Resolves to whether the answer was accepted. */
  dialogOk: () => Promise<boolean>;
  /** Dismisses the current dialog or form. Returns whether there was one. */
  closeCurrentDialog: () => boolean;
  /** The values of the current dialog or form, without validation. */
  getDialogData: () => Promise<Record<string, unknown>>;
  /** Shows a message until it is closed. */
  alert: (message: string, options?: MessageOptions) => Promise<void>;
  /** Asks a question. Resolves to `true` for OK, and `false` if it is dismissed. */
  confirm: (message: string, options?: MessageOptions) => Promise<boolean>;
  /** Asks for a line of text. Resolves to `null` if it is dismissed. */
  prompt: (message: string, initial?: string, options?: MessageOptions) => Promise<string | null>;
}

/** The hidden last arguments that the server's interceptor adds to `modalDialog` and `form`. */
type FromServer = [serverCheck?: ServerCheck, asker?: Asker];

const MESSAGE_OPTIONS = { title: TEXT, okLabel: TEXT, cancelLabel: TEXT };
const TEXT_OR_NUMBER: Rule = ['a string', (value) => /^(string|number|undefined)$/.test(typeof value)];

/** Makes the dialog helpers. */
export function dialogHelpers(context: ModuleContext): DialogHelpers {
  const overlays = getOverlays(context);
  const requireForm = (helper: string): OpenForm => {
    const openForm = currentForm(overlays);
    if (openForm) return openForm;
    throw new TabwireError('NOT_FOUND', `${helper}() needs an open dialog or form, and this page has none.`);
  };
  const dialogOk = async (): Promise<boolean> => requireForm('dialogOk').submit();

  const createRequest = (
    spec: FormSpec,
    task: Task<unknown>,
    [serverCheck, asker]: FromServer,
  ): FormRequest => ({
    spec,
    task,
    serverCheck,
    asker,
    buttons: (form) => (spec.buttons ? withPrimary(spec.buttons, dialogOk) : standardButtons(form, {})),
  });

  return {
    modalDialog: (title, message, options = {}, ...fromServer: FromServer) =>
      startTask(context, (task) => {
        const spec = {
          ...parseForm(options, 'modalDialog'),
          title: toText(title, 'The title of modalDialog()'),
          message: toText(message, 'The message of modalDialog(), which comes before the options,'),
        };
        showDialog(context, createRequest(spec, task, fromServer));
      }) as never,
    form: (parent, options, ...fromServer: FromServer) =>
      startTask(context, (task) => {
        const element = find(parent, 'form');
        showInPage(context, element, createRequest(parseForm(options, 'form'), task, fromServer));
      }) as never,
    dialogOk,
    closeCurrentDialog: () => {
      const openForm = currentForm(overlays);
      openForm?.dismiss();
      return openForm !== undefined;
    },
    getDialogData: async () => requireForm('getDialogData').data(),

    alert: (message, options = {}) => showMessage(context, 'alert', { message }, options, () => undefined),
    confirm: (message, options = {}, asker?: Asker) =>
      showMessage(context, 'confirm', { message, asker }, options, (answer) => answer !== null),
    prompt: (message, initial, options = {}, asker?: Asker) =>
      showMessage(context, 'prompt', { message, initial, asker }, options, (answer) => answer?.value ?? null),
  };
}

/** Shows an alert, confirm or prompt dialog. `toResult` converts the form's answer to the helper's result. */
function showMessage<T>(
  context: ModuleContext,
  helper: 'alert' | 'confirm' | 'prompt',
  given: { message: unknown; initial?: unknown; asker?: Asker | undefined },
  options: MessageOptions,
  toResult: (answer: { value?: string } | null) => T,
): Promise<T> {
  return startTask(context, (task) => {
    checkOptions(options, MESSAGE_OPTIONS, `${helper}()`);
    const message = toText(given.message, `The message of ${helper}()`);
    const initial = toText(given.initial, `The initial text of ${helper}()`);
    const content: FormSpec =
      helper === 'prompt'
        ? { fields: { value: { type: 'text', label: message, default: initial, trim: false } } }
        : { fields: {}, message };

    showDialog(context, {
      spec: { ...content, title: options.title },
      task: { ...task, resolve: (answer) => task.resolve(toResult(answer as { value?: string } | null)) },
      asker: given.asker,
      buttons: (form) => standardButtons(form, options).slice(0, helper === 'alert' ? 1 : 2),
    });
  });
}

function toText(value: unknown, what: string): string {
  checkArgument(value ?? undefined, TEXT_OR_NUMBER, what);
  return String((value as string | number | undefined) ?? '');
}

function standardButtons(
  form: OpenForm,
  { okLabel = 'OK', cancelLabel = 'Cancel' }: MessageOptions,
): DialogButton[] {
  return [
    { label: okLabel, action: form.submit, primary: true },
    { label: cancelLabel, action: form.dismiss },
  ];
}
