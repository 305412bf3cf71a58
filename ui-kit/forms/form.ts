import type { FormSpec } from '../../shared/forms/fields.js';
import { initialValue, rootField } from '../../shared/forms/initial.js';
import type { DialogButton } from '../../shared/forms/types.js';
import { runValidator, validateField } from '../../shared/forms/validate.js';
import type { Problem, RowOrigins, ServerCheck, Validated } from '../../shared/forms/validate.js';
import { focusFirst, h } from '../util/dom.js';
import { describeError, type Control } from './control.js';
import { FormEvents } from './events.js';
import { GroupControl, ListControl } from './nested.js';
import { SingleControl } from './single.js';

/** What a form needs beside its description. */
export interface FormSettings {
  readonly buttons: readonly DialogButton[];
  readonly serverCheck: ServerCheck | undefined;
  /** Takes the answer, once it has passed every check. */
  readonly accept: (answer: unknown) => void;
}

/** A form on the screen, with its heading and its buttons, wherever it is shown. */
export class Form {
  readonly element: HTMLFormElement;
  /** Closing these also stops a submit that is under way from going any further. */
  readonly events = new FormEvents();

  readonly #spec: FormSpec;
  readonly #settings: FormSettings;
  readonly #initial: unknown;
  readonly #root: GroupControl;
  readonly #formError = h('p', { class: 'general', role: 'alert' });
  readonly #footer = h('div', { class: 'buttons' });
  #primary: HTMLElement | undefined;
  #submitting: Promise<boolean> | undefined;
  #composing = false;

  constructor(spec: FormSpec, settings: FormSettings) {
    this.#spec = spec;
    this.#settings = settings;
    const field = rootField(spec);
    this.#initial = initialValue(field, spec.values);
    this.#root = new GroupControl(field, this.#initial, this.events);
    this.#root.setPath('');
    for (const button of settings.buttons) this.#addButton(button);

    // All is set before the inputs are in, since each hides the property of the form that has its name.
    this.element = h('form', { novalidate: true });
    this.#listen(this.element);
    const title = spec.title && h('h2', { id: 'title' }, spec.title);
    const message = spec.message && h('p', { id: 'message' }, spec.message);
    // With no input in it, a long message could not be scrolled by keyboard.
    const tabindex = !this.#root.element.querySelector(':enabled:not([type=hidden])') && '0';
    const body = h('div', { class: 'body', tabindex }, title, message, this.#root.element);
    this.element.append(body, this.#formError, this.#footer);
  }

  /** The values as they stand once the filters are done, unchecked. */
  async data(): Promise<Record<string, unknown>> {
    const filtered = Promise.allSettled(this.#singleControls().map((control) => control.waitForFilter()));
    await Promise.race([filtered, this.events.closing]);
    return this.#root.read();
  }

  /** Checks the values and gives the answer, or shows what is wrong. Resolves to whether it was accepted. */
  submit(): Promise<boolean> {
    return (this.#submitting ??= this.#submit().finally(() => (this.#submitting = undefined)));
  }

  /** Puts the focus on the first field, or else on the button that Enter presses. */
  focus(options?: FocusOptions): void {
    if (focusFirst(this.#root.element, options)) return;
    if (this.#primary) this.#primary.focus(options);
    else focusFirst(this.#footer, options);
  }

  /** Submits on Enter, wherever that key has no meaning of its own. */
  onKeyDown(event: KeyboardEvent): void {
    const target = event.composedPath()[0] as Element;
    if (event.key !== 'Enter' || isComposing(event)) return;
    // A key that is still down from the last dialog must not answer this one.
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
    this.events.on(form, 'mousedown', () => this.events.onMouseDown());
  }

  #addButton({ label, action, primary }: DialogButton): void {
    const button = h('button', { type: primary ? 'submit' : 'button', class: primary && 'primary' }, label);
    if (primary) this.#primary ??= button;
    this.#footer.append(button);

    const press = async (): Promise<void> => {
      // Not `disabled`, which would drop the focus.
      button.setAttribute('aria-disabled', 'true');
      try {
        await action();
      } catch (error) {
        this.#formError.textContent = describeError(error);
      }
      button.removeAttribute('aria-disabled');
    };
    this.events.on(button, 'click', (event) => {
      event.preventDefault();
      // The Enter that ends a composition can come as a click that no pointer made.
      const isStray = this.#composing && event.detail === 0;
      if (!isStray && !button.hasAttribute('aria-disabled')) void press();
    });
  }

  #pressPrimary(): void {
    if (this.#primary) this.#primary.click();
    else void this.submit();
  }

  async #submit(): Promise<boolean> {
    this.#formError.textContent = '';
    const validating = this.#validate().catch((error: unknown) => ({
      value: undefined,
      problems: [{ path: '', message: describeError(error) }],
    }));
    const result = await Promise.race([validating, this.events.closing]);
    if (!result || this.events.closed) return false;

    const { value, problems } = result;
    if (problems.length) this.#showProblems(problems);
    else this.#settings.accept(value);
    return !problems.length;
  }

  async #validate(): Promise<Validated> {
    // While one field's filter is awaited, the person may go on typing in another.
    do await Promise.all(this.#singleControls().map((control) => control.waitForFilter()));
    while (this.#singleControls().some((control) => control.isFiltering));

    const origins: RowOrigins = new Map();
    for (const control of this.#root.flatten()) {
      if (control instanceof ListControl) origins.set(control.path, control.origins);
    }
    const parseErrors = this.#singleControls().flatMap((control) => {
      const message = control.parseError();
      return message ? [{ path: control.path, message }] : [];
    });
    const state = { path: '', initial: this.#initial, origins };
    const { value, problems: found } = await validateField(this.#root.field, this.#root.read(), state);

    let problems = [...parseErrors, ...found];
    if (!problems.length && !this.events.closed)
      problems = await runValidator(this.#spec.validate, value, '');
    if (!problems.length && !this.events.closed)
      problems = (await this.#settings.serverCheck?.(value, origins)) ?? [];
    return { value, problems };
  }

  /** Each field shows its first problem. One for a field that is not on the screen goes to the nearest that is. */
  #showProblems(problems: Problem[]): void {
    const controls = this.#root.flatten().filter(({ field }) => field.type !== 'hidden');
    const messages = new Map<Control, string>();
    for (const { path, message } of problems) {
      // A key may have a dot in it, so `a.b` need not be inside `a`.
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

  #singleControls(): SingleControl[] {
    return this.#root.flatten().filter((control) => control instanceof SingleControl);
  }
}

/** Whether a key belongs to an input method. Safari says so only by the key code, for the key that confirms. */
export function isComposing(event: KeyboardEvent): boolean {
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  return event.isComposing || event.keyCode === 229;
}
