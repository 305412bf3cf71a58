// The controls that contain other controls: groups and lists.

import { isFixed, mapFields, joinPath, type FieldSpec } from '../../shared/forms/fields.js';
import { initialValue } from '../../shared/forms/initial.js';
import { focusFirst, h } from '../util/dom.js';
import { Control } from './control.js';
import type { FormEvents } from './events.js';
import { SingleControl } from './single.js';

/** Makes the control for any field. */
function createControl(field: FieldSpec, initial: unknown, events: FormEvents): Control {
  if (field.type === 'group') return new GroupControl(field, initial, events);
  if (field.type === 'list') return new ListControl(field, initial as unknown[], events);
  return new SingleControl(field, initial, events);
}

/** Fields under one heading. The form itself is a group with no label. */
export class GroupControl extends Control {
  readonly element: HTMLElement;
  readonly #children: Record<string, Control>;

  constructor(field: FieldSpec, initial: unknown, events: FormEvents) {
    super(field);
    this.#children = mapFields(field.fields ?? {}, (child, key) =>
      createControl(child, (initial as Record<string, unknown>)[key], events),
    );
    const content = h('div', { class: 'fields' }, ...this.children.map(({ element }) => element));
    this.element = field.label === undefined ? content : this.layOutFieldset('group', content);
    events.on(content, 'input', () => this.showError(''));
  }

  override get children(): Control[] {
    return Object.values(this.#children);
  }

  read(): Record<string, unknown> {
    return mapFields(this.#children, (child) => child.read());
  }

  setPath(path: string): void {
    this.path = path;
    for (const [key, child] of Object.entries(this.#children)) child.setPath(joinPath(path, key));
  }
}

interface Row {
  control: Control;
  /** The index that the row had initially, or -1 if the person added it. */
  origin: number;
  element: HTMLElement;
  remove: HTMLElement;
}

/** Rows of one kind of field, which the person can add and remove. */
export class ListControl extends Control {
  readonly element: HTMLElement;

  readonly #events: FormEvents;
  readonly #rows: Row[] = [];
  readonly #content = h('div', { class: 'rows' });
  readonly #add = h('button', { type: 'button', class: 'add' }, 'Add');

  constructor(field: FieldSpec, initial: unknown[], events: FormEvents) {
    super(field);
    this.#events = events;
    this.#add.setAttribute('aria-label', `Add to ${field.label ?? ''}`);
    this.element = this.layOutFieldset('list', this.#content, !isFixed(field) && this.#add);

    for (const [index, value] of initial.entries()) this.#content.append(this.#addRow(value, index).element);
    events.on(this.#content, 'input', () => this.showError(''));
    events.on(this.#add, 'click', () => {
      if (events.isLocked) return;
      const { element } = this.#addRow(initialValue(this.#rowField, undefined), -1);
      this.#onRowsChanged();
      this.#content.append(element);
      focusFirst(element);
    });
  }

  override get children(): Control[] {
    return this.#rows.map(({ control }) => control);
  }

  /** The `origin` of each row, in order. */
  get origins(): number[] {
    return this.#rows.map(({ origin }) => origin);
  }

  get #rowField(): FieldSpec {
    return this.field.of as FieldSpec;
  }

  read(): unknown[] {
    return this.children.map((child) => child.read());
  }

  setPath(path: string): void {
    this.path = path;
    for (const [index, { control, remove }] of this.#rows.entries()) {
      const label = `${this.#rowField.label ?? ''} ${index + 1}`;
      control.setPath(joinPath(path, index));
      control.setLabel(label);
      remove.setAttribute('aria-label', `Remove ${label}`);
    }
  }

  /** The caller appends the element after `setPath`, so that its radio buttons do not join another row's group. */
  #addRow(value: unknown, origin: number): Row {
    const control = createControl(this.#rowField, value, this.#events);
    const remove = h('button', { type: 'button', class: 'cross' });
    const element = h('div', { class: 'row' }, control.element, !isFixed(this.field) && remove);
    const row = { control, origin, element, remove };
    this.#rows.push(row);

    this.#events.on(remove, 'click', () => {
      if (this.#events.isLocked) return;
      const index = this.#rows.indexOf(row);
      this.#rows.splice(index, 1);
      element.remove();
      this.#onRowsChanged();
      (this.#rows[index]?.remove ?? this.#add).focus();
    });
    return row;
  }

  #onRowsChanged(): void {
    this.#events.onEdit();
    this.showError('');
    this.setPath(this.path);
  }
}
