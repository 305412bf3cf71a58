// What every field on the screen has: a label, help, and a place for a message.

import type { FieldSpec } from '../../shared/forms/fields.js';
import { isPublicError } from '../../shared/forms/validate.js';
import { h, newId } from '../util/dom.js';
import { reportFailure } from '../util/lifetime.js';

/** One field on the screen. */
export abstract class Control {
  readonly field: FieldSpec;
  abstract readonly element: HTMLElement;
  /** Where it is in the answer. A row's changes when one before it is removed. */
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

  /** The fields inside this one. */
  get children(): Control[] {
    return [];
  }

  /** The value as it stands. */
  abstract read(): unknown;

  /** Tells it where it is, which is also the `name` of its inputs. */
  abstract setPath(path: string): void;

  /** This field and all inside it, in the order of the screen. */
  flatten(): Control[] {
    return [this, ...this.children.flatMap((child) => child.flatten())];
  }

  setLabel(text: string): void {
    this.#label.textContent = text;
  }

  /** Shows a message beside the field, or with `''` none. */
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

/** What to tell the person of an error in the form's own functions. Unless it was meant for them, it is reported. */
export function describeError(error: unknown): string {
  if (isPublicError(error)) return error.message;
  const code = (error as { code?: unknown } | undefined)?.code;
  // The server has logged its own.
  if (code !== 'SERVER_ERROR') reportFailure(error);
  return code === 'TOO_LARGE' ? 'This is too large to send.' : 'Something went wrong. Please try again.';
}
