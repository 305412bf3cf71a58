import { isFixed, type FieldSpec } from '../../shared/forms/fields.js';
import { firstError } from '../../shared/forms/validate.js';
import { Control, describeError } from './control.js';
import type { FormEvents } from './events.js';
import { Filter } from './filter.js';
import { createInputs, type Inputs } from './inputs.js';

/** A field that is neither a group nor a list. It validates itself when it loses the focus after an edit. */
export class SingleControl extends Control {
  readonly element: HTMLElement;
  readonly filter: Filter | undefined;

  readonly #inputs: Inputs;
  readonly #initial: unknown;
  readonly #initialText: string;
  /** Increases with each edit or message, so that the result of an outdated validation is not shown. */
  #version = 0;
  #edited = false;

  constructor(field: FieldSpec, initial: unknown, events: FormEvents) {
    super(field);
    this.#initial = initial;
    this.#inputs = createInputs(field, initial);
    this.#initialText = this.#text();

    const input = this.#inputs.element;
    if (field.type === 'hidden') this.element = input;
    else this.element = field.expanded ? this.layOutFieldset('choice', input) : this.layOutInput(input);

    events.on(input, 'input', () => {
      this.showError('');
      this.#edited = true;
    });
    events.on(input, 'focusout', () => events.afterMouseUp(() => void this.#validateIfEdited()));
    this.filter =
      field.filter &&
      new Filter(input as HTMLInputElement, field.filter, events, (error) =>
        this.showError(describeError(error)),
      );
  }

  read(): unknown {
    return isFixed(this.field) ? this.#initial : this.#inputs.read();
  }

  setPath(path: string): void {
    this.path = path;
    const { element } = this.#inputs;
    for (const input of this.field.expanded ? element.querySelectorAll('input') : [element]) {
      input.setAttribute('name', path);
    }
  }

  override showError(message: string): void {
    this.#version++;
    this.#edited = false;
    super.showError(message);
  }

  /** Returns an error message if the text cannot be parsed. */
  async parseError(): Promise<string | undefined> {
    return this.#inputs.parseError?.();
  }

  /** The label with what the person has entered, or `''` if that is nothing new or a password. */
  summary(): string {
    const text = this.#text();
    if (!text || text === this.#initialText || this.field.type === 'password') return '';
    return `${this.label}${/[:?.]$/.test(this.label) ? '' : ':'} ${text}`;
  }

  #text(): string {
    return this.#inputs.text?.() ?? (this.#inputs.element as HTMLInputElement).value;
  }

  async #validateIfEdited(): Promise<void> {
    if (!this.#edited || !this.element.isConnected) return;
    const version = this.#version;
    const message = await this.#validate().catch(describeError);
    if (version === this.#version) this.showError(message);
  }

  async #validate(): Promise<string> {
    await this.filter?.settled();
    return (await this.parseError()) ?? (await firstError(this.field, this.read())) ?? '';
  }
}
