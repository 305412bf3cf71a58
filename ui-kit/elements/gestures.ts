// Simulates a person's input by dispatching the events that the page's code listens for.

import { TabwireError } from '../../shared/errors.js';

/** What `fill` can put in a control. */
export type FillValue = string | number | boolean | readonly string[];

/** Clicks an element, with the pointer and mouse events before the click, on which many menus and sliders act. */
export function click(element: Element): void {
  if (element.matches(':disabled')) return;

  const { x, y, width, height } = element.getBoundingClientRect();
  const init = {
    bubbles: true,
    cancelable: true,
    composed: true,
    clientX: x + width / 2,
    clientY: y + height / 2,
  };
  const pointer = { ...init, pointerType: 'mouse', isPrimary: true };
  element.dispatchEvent(new PointerEvent('pointerdown', { ...pointer, buttons: 1 }));
  if (element.dispatchEvent(new MouseEvent('mousedown', { ...init, buttons: 1 }))) focus(element);
  element.dispatchEvent(new PointerEvent('pointerup', pointer));
  element.dispatchEvent(new MouseEvent('mouseup', init));
  element.dispatchEvent(new MouseEvent('click', { ...init, detail: 1 }));
}

/** Sets the value of a control. `name` identifies the control in error messages. */
export function fill(element: Element, value: FillValue, name: string): void {
  const input = element as HTMLInputElement;
  const refuse = (why: string): TabwireError =>
    new TabwireError('INVALID_ARGUMENTS', `fill() cannot fill ${name}: ${why}.`);
  const isControl = element.matches('input:not([type=file]), textarea, select');
  if (!isControl && !input.isContentEditable)
    throw refuse('it is no input, textarea, select or editable element');
  if (element.matches(':disabled') || input.readOnly) throw refuse('it is disabled or read-only');

  if (element.matches('input[type=checkbox], input[type=radio]')) {
    if (typeof value !== 'boolean') throw refuse('it takes true or false');
    if (input.checked === value) return;
    if (value || input.type === 'checkbox') {
      click(element);
      return;
    }
    input.checked = false;
  } else {
    focus(element);
    if (element.localName === 'select') selectOptions(element as HTMLSelectElement, value, name);
    // React ignores the event if the value was set through the element's own setter, so use the prototype's.
    else if (isControl)
      Reflect.set(Object.getPrototypeOf(element) as object, 'value', String(value), element);
    else element.textContent = String(value);
  }
  element.dispatchEvent(new InputEvent('input', { bubbles: true, composed: true }));
  element.dispatchEvent(new Event('change', { bubbles: true }));
}

function selectOptions(select: HTMLSelectElement, value: FillValue, name: string): void {
  const options = Array.from(select.options);
  const chosen = [value].flat().map((each) => {
    const wanted = String(each);
    const option = options.find((o) => o.value === wanted) ?? options.find((o) => o.label === wanted);
    if (!option) throw new TabwireError('NOT_FOUND', `fill() found no option "${wanted}" in ${name}.`);
    return option;
  });
  for (const option of options) option.selected = chosen.includes(option);
}

function focus(element: Element): void {
  (element as Partial<HTMLElement>).focus?.({ preventScroll: true });
}
