// The base class of rendered fields. It provides the label, the help text and the error message.

import type { FieldSpec } from '../../shared/forms/fields.js';
import { FAILED, isPublicError } from '../../shared/forms/validate.js';
import { h, newId } from '../util/dom.js';
import { reportFailure } from '../util/lifetime.js';

/** One rendered field of a form. */
export abstract class Control {
  readonly field: FieldSpec;
  abstract readonly element: HTMLElement;
  /** The field's path in the answer, such as `tags.0`. A row's path changes when an earlier row is removed. */
  path = '';

  readonly #label = h('span');
  readonly #help: HTMLElement | undefined;
  readonly #error = h('p', { class: 'error', id: newId(), 'aria-live': 'polite' });
  #errorTarget: HTMLElement | undefined;

  constructor(field: FieldSpec) {
    this.field = field;
    this.#help = field.help ? h('p', { class: 'help', id: newId() }, field.help) : undefined;
    this.setLabel(field.label ?? '');
  }

  /** The controls directly inside this one. */
  get children(): Control[] {
    return [];
  }

  /** Returns the current value, without validating it. */
  abstract read(): unknown;

  /** Sets `path`, which is also used as the `name` of the inputs. */
  abstract setPath(path: string): void;

  /** This control and all its descendants, in document order. */
  flatten(): Control[] {
    return [this, ...this.children.flatMap((child) => child.flatten())];
  }

  get label(): string {
    return this.#label.textContent;
  }

  setLabel(text: string): void {
    this.#label.textContent = text;
  }

  /** Shows an error message beside the field. `''` clears it. */
  showError(message: string): void {
    if (this.#error.textContent !== message) this.#error.textContent = message;
    if (message) this.#errorTarget?.setAttribute('aria-invalid', 'true');
    else this.#errorTarget?.removeAttribute('aria-invalid');
  }

  /** Lays out one input under its label, or a checkbox before it. */
  protected layOutInput(input: HTMLElement): HTMLElement {
    this.#linkMessages(input);
    input.id = newId();
    if (this.field.required) input.setAttribute('required', '');
    if (this.field.type === 'boolean') {
      const label = h('label', { class: 'check' }, input, h('span', {}, this.#label, this.#requiredMark()));
      return h('div', { class: 'field boolean' }, label, this.#help, this.#error);
    }
    const label = h('label', { class: 'label', for: input.id }, this.#label, this.#requiredMark());
    return h('div', { class: 'field' }, label, this.#help, input, this.#error);
  }

  /** Lays out several inputs under one legend. */
  protected layOutFieldset(kind: string, ...content: (HTMLElement | false)[]): HTMLElement {
    const legend = h('legend', { class: 'label' }, this.#label, this.#requiredMark());
    const fieldset = h('fieldset', { class: `field ${kind}` }, legend, this.#help, ...content, this.#error);
    this.#linkMessages(fieldset);
    return fieldset;
  }

  #requiredMark(): HTMLElement | undefined {
    return this.field.required ? h('span', { class: 'star', 'aria-hidden': 'true' }) : undefined;
  }

  #linkMessages(element: HTMLElement): void {
    this.#errorTarget = element;
    element.setAttribute('aria-describedby', `${this.#help?.id ?? ''} ${this.#error.id}`.trim());
  }
}

/** The message to show when a filter, validator or action throws. Only a `PublicError` is shown as it is. */
export function describeError(error: unknown): string {
  if (isPublicError(error)) return error.message;
  const code = (error as { code?: unknown } | undefined)?.code;
  // An error from the server has already been logged there.
  if (code !== 'SERVER_ERROR') reportFailure(error);
  return code === 'TOO_LARGE' ? 'This is too large to send.' : FAILED;
}
