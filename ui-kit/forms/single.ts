import { examine } from '../../shared/forms/validate.js';
import { isFixed, type FieldSpec } from '../../shared/forms/fields.js';
import { Control, explain } from './control.js';
import type { FormEvents } from './events.js';
import { Filter } from './filter.js';
import { createInputs, type Inputs } from './inputs.js';

/** A field that is neither a group nor a list. It checks itself when the person leaves it after a change. */
export class SingleControl extends Control {
  readonly element: HTMLElement;

  readonly #inputs: Inputs;
  readonly #initial: unknown;
  readonly #filter: Filter | undefined;
  /** Counts edits and messages, so that the verdict on an older text is not shown. */
  #version = 0;
  #edited = false;

  constructor(field: FieldSpec, initial: unknown, events: FormEvents) {
    super(field);
    this.#initial = initial;
    this.#inputs = createInputs(field, initial);

    const input = this.#inputs.element;
    if (field.type === 'hidden') this.element = input;
    else this.element = field.expanded ? this.framed('choice', input) : this.labelled(input);

    events.on(input, 'input', () => {
      this.show('');
      this.#edited = true;
    });
    events.on(input, 'focusout', () => events.whenSteady(() => void this.#checkEdit()));
    this.#filter =
      field.filter &&
      new Filter(input as HTMLInputElement, field.filter, events, (error) => this.show(explain(error)));
  }

  /** Whether the filter has yet to answer for the text as it is. */
  get filtering(): boolean {
    return this.#filter?.busy === true;
  }

  read(): unknown {
    return isFixed(this.field) ? this.#initial : this.#inputs.read();
  }

  place(path: string): void {
    this.path = path;
    const { element } = this.#inputs;
    for (const input of this.field.expanded ? element.querySelectorAll('input') : [element]) {
      input.setAttribute('name', path);
    }
  }

  override show(message: string): void {
    this.#version++;
    this.#edited = false;
    super.show(message);
  }

  /** Resolves once the filter has had its say. */
  async filtered(): Promise<void> {
    await this.#filter?.settled();
  }

  /** Why what is typed makes no value, if it makes none. */
  unreadable(): string | undefined {
    return this.#inputs.unreadable?.();
  }

  async #checkEdit(): Promise<void> {
    if (!this.#edited || !this.element.isConnected) return;
    const version = this.#version;
    const message = await this.#problem().catch(explain);
    if (version === this.#version) this.show(message);
  }

  async #problem(): Promise<string> {
    await this.filtered();
    const place = { path: '', initial: this.#initial, origins: new Map() };
    return this.unreadable() ?? (await examine(this.field, this.read(), place)).problems[0]?.message ?? '';
  }
}
