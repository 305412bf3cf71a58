import type { FormSpec } from '../../shared/forms/fields.js';
import { initialValue, rootField } from '../../shared/forms/initial.js';
import type { DialogButton } from '../../shared/forms/types.js';
import { runValidator, validateField } from '../../shared/forms/validate.js';
import type { Problem, RowOrigins, ServerCheck, Validated } from '../../shared/forms/validate.js';
import { focusFirst, h } from '../util/dom.js';
import { describeError, type Control } from './control.js';
import { FormEvents } from './events.js';
import { lockInputs } from './lock.js';
import { GroupControl, ListControl } from './nested.js';
import { SingleControl } from './single.js';

/** What a form needs in addition to its description. */
export interface FormSettings {
  readonly buttons: readonly DialogButton[];
  readonly serverCheck: ServerCheck | undefined;
  /** Resolves once the server can be reached, if the answer is for the server. */
  readonly ping: (() => Promise<void>) | undefined;
  /** Called when a submit starts, with the promise of its end. */
  readonly onSubmit: (done: Promise<unknown>) => void;
  /** Called with the answer once it has passed all validation. */
  readonly accept: (answer: unknown) => void;
}

/** A person's work on a question, at the moment when the question ends. */
export interface Draft {
  /** The question and what they have entered, in words. */
  readonly text: string;
  /** Whether they have submitted it, and it has not been refused. */
  readonly isSubmitted: boolean;
  /** Whether the server may have heard of it. */
  readonly mayHaveArrived: boolean;
}

/** A rendered form with its title, fields and buttons. Dialogs and forms in the page both use it. */
export class Form {
  readonly element: HTMLFormElement;
  /** Closing `events` also stops a submit that is in progress. */
  readonly events = new FormEvents();

  readonly #spec: FormSpec;
  readonly #settings: FormSettings;
  readonly #initial: unknown;
  readonly #root: GroupControl;
  readonly #formError = h('p', { class: 'general', role: 'alert' });
  readonly #footer = h('div', { class: 'buttons' });
  #primary: HTMLElement | undefined;
  #submitting: Promise<boolean> | undefined;
  /** Whether the submit that is in progress has sent the values. */
  #hasSent = false;
  #composing = false;

  constructor(spec: FormSpec, settings: FormSettings) {
    this.#spec = spec;
    this.#settings = settings;
    const field = rootField(spec);
    this.#initial = initialValue(field, spec.values);
    this.#root = new GroupControl(field, this.#initial, this.events);
    this.#root.setPath('');
    for (const button of settings.buttons) this.#addButton(button);

    // Set the form up before adding the inputs, since an input shadows the form's property of the same name.
    this.element = h('form', { novalidate: true });
    this.#listen(this.element);
    const title = spec.title && h('h2', { id: 'title' }, spec.title);
    const message = spec.message && h('p', { id: 'message' }, spec.message);
    // Without an input to focus, the body must be focusable so that a long message can be scrolled by keyboard.
    const tabindex = !this.#root.element.querySelector(':enabled:not([type=hidden])') && '0';
    const body = h('div', { class: 'body', tabindex }, title, message, this.#root.element);
    this.element.append(body, this.#formError, this.#footer);
  }

  /** Waits for the filters, and returns the current values without validating them. */
  async data(): Promise<Record<string, unknown>> {
    const filtered = Promise.allSettled(this.#waitForFilters());
    await Promise.race([filtered, this.events.closing]);
    return this.#root.read();
  }

  /** Validates the values, and either accepts them or shows the problems. Resolves to whether they were accepted. */
  submit(): Promise<boolean> {
    if (this.#submitting) return this.#submitting;
    this.#hasSent = false;
    this.#submitting = this.#submit().finally(() => (this.#submitting = undefined));
    this.#settings.onSubmit(this.#submitting);
    return this.#submitting;
  }

  /** The person's work so far, unless they have done nothing. */
  draft(): Draft | undefined {
    const isSubmitted = this.#submitting !== undefined;
    const isActionRunning = this.#footer.querySelector('[aria-disabled]') !== null;
    if (!isSubmitted && !isActionRunning && !this.events.edits) return undefined;

    const { title, message } = this.#spec;
    const lines = [title, message, ...this.#singleControls().map((control) => control.summary())];
    const mayHaveArrived = isSubmitted ? this.#hasSent : isActionRunning;
    return { text: lines.filter(Boolean).join('\n'), isSubmitted, mayHaveArrived };
  }

  /** Focuses the first field, or else the primary button. */
  focus(options?: FocusOptions): void {
    if (focusFirst(this.#root.element, options)) return;
    if (this.#primary) this.#primary.focus(options);
    else focusFirst(this.#footer, options);
  }

  /** Presses the primary button on Enter, unless the focused element uses that key itself. */
  onKeyDown(event: KeyboardEvent): void {
    const target = event.composedPath()[0] as Element;
    if (event.key !== 'Enter' || isComposing(event)) return;
    // A key that is still held down from the previous dialog must not submit this one.
    if (event.repeat && target.localName !== 'textarea') event.preventDefault();
    const hasOwnUse = target.matches('textarea, button, [type=file]') && !event.ctrlKey && !event.metaKey;
    if (event.repeat || hasOwnUse) return;
    event.preventDefault();
    this.#pressPrimary();
  }

  #listen(form: HTMLFormElement): void {
    this.events.on(form, 'compositionstart', () => (this.#composing = true));
    this.events.on(form, 'compositionend', () => (this.#composing = false));
    this.events.on(form, 'submit', (event) => {
      event.preventDefault();
      if (!this.#composing) this.#pressPrimary();
    });
    this.events.on(form, 'input', () => this.events.onEdit());
    this.events.on(form, 'mousedown', () => this.events.onMouseDown());
  }

  #addButton({ label, action, primary }: DialogButton): void {
    const button = h('button', { type: primary ? 'submit' : 'button', class: primary && 'primary' }, label);
    if (primary) this.#primary ??= button;
    this.#footer.append(button);

    const press = async (): Promise<void> => {
      // The `disabled` attribute would make the button lose the focus.
      button.setAttribute('aria-disabled', 'true');
      try {
        await action();
      } catch (error) {
        this.#formError.textContent = describeError(error);
      }
      button.removeAttribute('aria-disabled');
    };
    let editsAtLastClick: number | undefined;
    this.events.on(button, 'click', (event) => {
      event.preventDefault();
      // The Enter that confirms an IME composition can arrive as a click, with a `detail` of 0.
      const isStray = this.#composing && event.detail === 0;
      // On a fast link, a double click on OK would submit again before the person has seen the reply to its first half.
      const isRepeat = primary && event.detail > 1 && editsAtLastClick === this.events.edits;
      editsAtLastClick = this.events.edits;
      if (!isStray && !isRepeat && !button.hasAttribute('aria-disabled')) void press();
    });
  }

  #pressPrimary(): void {
    if (this.#primary) this.#primary.click();
    else void this.submit();
  }

  async #submit(): Promise<boolean> {
    this.#formError.textContent = '';
    const validating = this.#validate().catch((error: unknown) => {
      this.#formError.textContent = describeError(error);
    });
    const result = await Promise.race([validating, this.events.closing]);
    if (!result || this.events.closed) return false;

    const { value, problems } = result;
    if (problems.length) this.#showProblems(problems);
    else this.#settings.accept(value);
    return !problems.length;
  }

  /** Resolves to nothing if the person goes on editing, since the result would then be about older values. */
  async #validate(): Promise<Validated | undefined> {
    const failures = await this.#settleFilters();
    const origins: RowOrigins = new Map();
    for (const control of this.#root.flatten()) {
      if (control instanceof ListControl) origins.set(control.path, control.origins);
    }

    const fields = await Promise.race([this.#validateFields(origins), this.events.nextEdit()]);
    if (!fields || this.events.closed) return undefined;
    const { value } = fields;
    const problems = [...failures, ...fields.problems];
    return { value, problems: problems.length ? problems : await this.#send(value, origins) };
  }

  /** Waits until all text is filtered, and returns a problem for each filter that has failed. */
  async #settleFilters(): Promise<Problem[]> {
    let results: PromiseSettledResult<void>[];
    // While one field's filter is awaited, the person may go on typing in another.
    do results = await Promise.allSettled(this.#waitForFilters());
    while (this.#singleControls().some(({ filter }) => filter?.isBusy));
    return results.flatMap((result) =>
      result.status === 'rejected' ? { path: '', message: describeError(result.reason) } : [],
    );
  }

  async #validateFields(origins: RowOrigins): Promise<Validated> {
    const parsing = this.#singleControls().map(async (control) => {
      const message = await control.parseError().catch(describeError);
      return message ? [{ path: control.path, message }] : [];
    });
    const state = { path: '', initial: this.#initial, origins, onFailure: describeError };
    const { value, problems } = await validateField(this.#root.field, this.#root.read(), state);
    return { value, problems: [...(await Promise.all(parsing)).flat(), ...problems] };
  }

  /** Runs the form's own validator and the server's check. They may act on the values, so the form is locked. */
  async #send(value: unknown, origins: RowOrigins): Promise<Problem[]> {
    const { ping, serverCheck } = this.#settings;
    const unlock = lockInputs(this.#root.element);
    this.events.isLocked = true;
    try {
      const problems = await runValidator(this.#spec.validate, value, '');
      // While the server is away the values stay here, so that Cancel still takes them back.
      if (!problems.length) await ping?.();
      if (problems.length || this.events.closed) return problems;
      this.#hasSent = true;
      return (await serverCheck?.(value, origins)) ?? [];
    } finally {
      this.events.isLocked = false;
      unlock();
    }
  }

  /** Shows each field's first problem. If a path has no visible field, the nearest enclosing one shows it. */
  #showProblems(problems: Problem[]): void {
    const controls = this.#root.flatten().filter(({ field }) => field.type !== 'hidden');
    const messages = new Map<Control, string>();
    for (const { path, message } of problems) {
      // Look for an exact match first: a key may contain a dot, so `a.b` is not always inside `a`.
      const control =
        controls.find((each) => each.path === path) ??
        controls.findLast((each) => path.startsWith(`${each.path}.`)) ??
        this.#root;
      if (!messages.has(control)) messages.set(control, message);
    }

    this.#formError.textContent = messages.get(this.#root) ?? '';
    messages.delete(this.#root);
    for (const control of controls) control.showError(messages.get(control) ?? '');
    const first = controls.find((control) => messages.has(control));
    if (first) focusFirst(first.element);
    first?.element.scrollIntoView({ block: 'nearest' });
  }

  #waitForFilters(): Promise<void>[] {
    return this.#singleControls().flatMap(({ filter }) => filter?.settled() ?? []);
  }

  #singleControls(): SingleControl[] {
    return this.#root.flatten().filter((control) => control instanceof SingleControl);
  }
}

/** Whether a key press is part of an IME composition. For the confirming key, Safari only sets key code 229. */
export function isComposing(event: KeyboardEvent): boolean {
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  return event.isComposing || event.keyCode === 229;
}
