import { TabwireError } from '../../shared/errors.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { find, type ElementTarget } from '../elements/find.js';
import { waiting, type Wait } from '../util/lifetime.js';
import type { ServerCheck } from '../../shared/forms/validate.js';
import { parseForm, withPrimary, type FormSpec } from '../../shared/forms/fields.js';
import { TEXT, checkArgument, checkOptions, type Rule } from '../../shared/options.js';
import type { Answer, DialogButton, DialogOptions, Fields, FormOptions } from '../../shared/forms/types.js';
import { showDialog, showInPage, type Question } from './show.js';
import { currentOf, stageOf, type Showing } from './overlays.js';

/** The options of `ui.alert`, `ui.confirm` and `ui.prompt`. */
export interface MessageOptions {
  title?: string;
  okLabel?: string;
  /** An alert has no such button. */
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
  /** The values of the current dialog or form as they stand, unchecked. */
  getDialogData: () => Promise<Record<string, unknown>>;
  /** Shows a message until it is closed. */
  alert: (message: string, options?: MessageOptions) => Promise<void>;
  /** Asks a question. Resolves to `true` for OK, and `false` if it is dismissed. */
  confirm: (message: string, options?: MessageOptions) => Promise<boolean>;
  /** Asks for a line of text. Resolves to `null` if it is dismissed. */
  prompt: (message: string, initial?: string, options?: MessageOptions) => Promise<string | null>;
}

const MESSAGE_OPTIONS = { title: TEXT, okLabel: TEXT, cancelLabel: TEXT };
const WORDS: Rule = ['a string', (value) => /^(string|number|undefined)$/.test(typeof value)];

/** Makes the dialog helpers. */
export function dialogHelpers(host: ModuleContext): DialogHelpers {
  const stage = stageOf(host);
  const current = (helper: string): Showing => {
    const showing = currentOf(stage);
    if (showing) return showing;
    throw new TabwireError('NOT_FOUND', `${helper}() needs an open dialog or form, and this page has none.`);
  };
  const dialogOk = async (): Promise<boolean> => current('dialogOk').submit();

  /** The server's half passes its check after the arguments that users know. */
  const questionOf = (spec: FormSpec, wait: Wait<unknown>, serverCheck?: ServerCheck): Question => ({
    spec,
    wait,
    serverCheck,
    buttons: (self) => (spec.buttons ? withPrimary(spec.buttons, dialogOk) : standardButtons(self, {})),
  });

  return {
    modalDialog: (title, message, options = {}, serverCheck?: ServerCheck) =>
      waiting(host, (wait) => {
        const spec = {
          ...parseForm(options, 'modalDialog'),
          title: words(title, 'The title of modalDialog()'),
          message: words(message, 'The message of modalDialog(), which comes before the options,'),
        };
        showDialog(host, questionOf(spec, wait, serverCheck));
      }) as never,
    form: (parent, options, serverCheck?: ServerCheck) =>
      waiting(host, (wait) => {
        showInPage(host, find(parent, 'form'), questionOf(parseForm(options, 'form'), wait, serverCheck));
      }) as never,
    dialogOk,
    closeCurrentDialog: () => {
      const showing = currentOf(stage);
      showing?.dismiss();
      return showing !== undefined;
    },
    getDialogData: async () => current('getDialogData').data(),

    alert: (message, options = {}) => ask(host, 'alert', { message }, options, () => undefined),
    confirm: (message, options = {}) =>
      ask(host, 'confirm', { message }, options, (answer) => answer !== null),
    prompt: (message, initial, options = {}) =>
      ask(host, 'prompt', { message, initial }, options, (answer) => answer?.value ?? null),
  };
}

/** Shows one of the three ready-made dialogs. */
function ask<T>(
  host: ModuleContext,
  helper: 'alert' | 'confirm' | 'prompt',
  given: { message: unknown; initial?: unknown },
  options: MessageOptions,
  resultOf: (answer: { value?: string } | null) => T,
): Promise<T> {
  return waiting(host, (wait) => {
    checkOptions(options, MESSAGE_OPTIONS, `${helper}()`);
    const message = words(given.message, `The message of ${helper}()`);
    const initial = words(given.initial, `The initial text of ${helper}()`);
    const content: FormSpec =
      helper === 'prompt'
        ? { fields: { value: { type: 'text', label: message, default: initial, trim: false } } }
        : { fields: {}, message };

    showDialog(host, {
      spec: { ...content, title: options.title },
      wait: { ...wait, resolve: (answer) => wait.resolve(resultOf(answer as { value?: string } | null)) },
      buttons: (self) => standardButtons(self, options).slice(0, helper === 'alert' ? 1 : 2),
    });
  });
}

function words(value: unknown, what: string): string {
  checkArgument(value ?? undefined, WORDS, what);
  return String((value as string | number | undefined) ?? '');
}

function standardButtons(
  self: Showing,
  { okLabel = 'OK', cancelLabel = 'Cancel' }: MessageOptions,
): DialogButton[] {
  return [
    { label: okLabel, action: self.submit, primary: true },
    { label: cancelLabel, action: self.dismiss },
  ];
}
