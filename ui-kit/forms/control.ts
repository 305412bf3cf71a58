// What every field on the screen has: a label, help, and a place for a message.

import { report } from '../util/lifetime.js';
import { isPublic } from '../../shared/forms/validate.js';
import type { FieldSpec } from '../../shared/forms/fields.js';
import { h, newId } from '../util/dom.js';

/** One field on the screen. */
export abstract class Control {
  readonly field: FieldSpec;
  abstract readonly element: HTMLElement;
  /** Where it is in the answer. A row's changes when one before it is removed. */
  path = '';

  readonly #label = h('span');
  readonly #help: HTMLElement | undefined;
  readonly #error = h('p', { class: 'error', id: newId(), 'aria-live': 'polite' });
  #described: HTMLElement | undefined;

  constructor(field: FieldSpec) {
    this.field = field;
    this.#help = field.help ? h('p', { class: 'help', id: newId() }, field.help) : undefined;
    this.relabel(field.label ?? '');
  }

  /** The fields inside this one. */
  get parts(): Control[] {
    return [];
  }

  /** The value as it stands. */
  abstract read(): unknown;

  /** Tells it where it is, which is also the `name` of its inputs. */
  abstract place(path: string): void;

  /** This field and all inside it, in the order of the screen. */
  all(): Control[] {
    return [this, ...this.parts.flatMap((part) => part.all())];
  }

  relabel(text: string): void {
    this.#label.textContent = text;
  }

  /** Shows a message beside the field, or with `''` none. */
  show(message: string): void {
    if (this.#error.textContent !== message) this.#error.textContent = message;
    if (message) this.#described?.setAttribute('aria-invalid', 'true');
    else this.#described?.removeAttribute('aria-invalid');
  }

  /** Lays out one input under its label, or a checkbox before it. */
  protected labelled(input: HTMLElement): HTMLElement {
    this.#describe(input);
    input.id = newId();
    if (this.field.required) input.setAttribute('required', '');
    if (this.field.type === 'boolean') {
      const label = h('label', { class: 'check' }, input, h('span', {}, this.#label, this.#star()));
      return h('div', { class: 'field boolean' }, label, this.#help, this.#error);
    }
    const label = h('label', { class: 'label', for: input.id }, this.#label, this.#star());
    return h('div', { class: 'field' }, label, this.#help, input, this.#error);
  }

  /** Lays out several inputs under one legend. */
  protected framed(kind: string, ...content: (HTMLElement | false)[]): HTMLElement {
    const legend = h('legend', { class: 'label' }, this.#label, this.#star());
    const frame = h('fieldset', { class: `field ${kind}` }, legend, this.#help, ...content, this.#error);
    this.#describe(frame);
    return frame;
  }

  #star(): HTMLElement | undefined {
    return this.field.required ? h('span', { class: 'star', 'aria-hidden': 'true' }) : undefined;
  }

  #describe(element: HTMLElement): void {
    this.#described = element;
    element.setAttribute('aria-describedby', `${this.#help?.id ?? ''} ${this.#error.id}`.trim());
  }
}

/** What to tell the person of an error in the form's own functions. Unless it was meant for them, it is reported. */
export function explain(error: unknown): string {
  if (isPublic(error)) return error.message;
  const code = (error as { code?: unknown } | undefined)?.code;
  // The server has logged its own.
  if (code !== 'SERVER_ERROR') report(error);
  return code === 'TOO_LARGE' ? 'This is too large to send.' : 'Something went wrong. Please try again.';
}
