// Chooses the options of a `<select>`, by pointer or by key.

import { sendInputAndChange, type Modifiers } from './events.js';
import { isApple } from './platform.js';
import type { InputState } from './state.js';
import { typeAhead } from './type-ahead.js';

/** Where the keys are in a list, and the option from which Shift extends the selection. */
export interface ListCursor {
  readonly active: HTMLOptionElement;
  readonly anchor: HTMLOptionElement;
  /** What was selected at the time. */
  readonly selection: string;
}

/** How many options PageUp and PageDown pass in a closed drop-down. */
const DROP_DOWN_PAGE = 3;

/** Whether the select shows its options in the page, and not in a drop-down. */
export function isListBox(select: HTMLSelectElement): boolean {
  return select.multiple || select.size > 1;
}

/** Selects as a press on `option` does. The returned function tells the page, if anything has changed. */
export function pressOption(
  state: InputState,
  select: HTMLSelectElement,
  option: HTMLOptionElement,
  modifiers: Modifiers,
): () => void {
  const report = watchSelection(select);
  const extend = select.multiple && modifiers.shiftKey;
  const anchor = extend ? (cursorOf(state, select)?.anchor ?? option) : option;
  if (!select.multiple) {
    select.selectedIndex = option.index;
  } else if (!extend && togglesOne(modifiers)) {
    option.selected = !option.selected;
  } else {
    const isBetween = ({ index }: HTMLOptionElement): boolean =>
      (index - anchor.index) * (index - option.index) <= 0;
    selectOnly(select, enabledOptions(select).filter(isBetween));
  }
  state.list = { active: option, anchor, selection: selectionOf(select) };
  return report;
}

/** Does what `keydown` does in a select. */
export function keyInSelect(
  state: InputState,
  select: HTMLSelectElement,
  key: string,
  modifiers: Modifiers,
): void {
  const cursor = cursorOf(state, select);
  const isShortcut = select.multiple && togglesOne(modifiers);
  if (isShortcut && key.toLowerCase() === 'a') {
    const report = watchSelection(select);
    selectOnly(select, enabledOptions(select));
    report();
    return;
  }

  const option =
    isShortcut && key === ' ' ? cursor?.active : optionAfterKey(select, key, cursor?.active.index);
  if (!option) return;
  if (isShortcut && key !== ' ')
    state.list = { active: option, anchor: option, selection: selectionOf(select) };
  else pressOption(state, select, option, modifiers)();
}

/** Goes to the option that starts with what has been typed. */
export function typeInSelect(state: InputState, select: HTMLSelectElement, letter: string): void {
  const options = enabledOptions(select);
  const labels = options.map(({ label }) => label);
  const current = options.findIndex(({ selected }) => selected);
  const option = options[typeAhead(state, select, letter, labels, current)];
  if (option) pressOption(state, select, option, {})();
}

function optionAfterKey(
  select: HTMLSelectElement,
  key: string,
  active: number | undefined,
): HTMLOptionElement | undefined {
  const page = isListBox(select) ? (select.size || 4) - 1 : DROP_DOWN_PAGE;
  const sideways = isListBox(select) ? {} : { ArrowLeft: -1, ArrowRight: 1 };
  const distances = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, ...sideways };
  const options = enabledOptions(select);
  if (key === 'Home' || key === 'End') return options.at(key === 'Home' ? 0 : -1);

  const distance = (distances as Record<string, number | undefined>)[key];
  if (!distance) return undefined;
  const from = active ?? (distance > 0 ? -1 : select.length);
  const ahead = options.filter(({ index }) => (index - from) * distance > 0);
  if (distance < 0) ahead.reverse();
  return ahead.find(({ index }) => Math.abs(index - from) >= Math.abs(distance)) ?? ahead.pop();
}

/** If the page has changed the selection since the last key or press, the cursor follows that. */
function cursorOf(state: InputState, select: HTMLSelectElement): ListCursor | undefined {
  const { list } = state;
  const selection = selectionOf(select);
  if (list?.selection === selection && select.contains(list.active) && select.contains(list.anchor))
    return list;
  const selected = Array.from(select.selectedOptions);
  const [anchor] = selected;
  return anchor && { anchor, active: selected.at(-1) ?? anchor, selection };
}

function togglesOne({ ctrlKey, metaKey }: Modifiers): boolean {
  return (isApple ? metaKey : ctrlKey) === true;
}

function enabledOptions(select: HTMLSelectElement): HTMLOptionElement[] {
  return Array.from(select.options).filter(
    (option) => !option.matches(':disabled') && !option.hidden && getComputedStyle(option).display !== 'none',
  );
}

/** Selects these options, and no others. */
export function selectOnly(select: HTMLSelectElement, chosen: HTMLOptionElement[]): void {
  select.selectedIndex = -1;
  for (const option of chosen) option.selected = true;
}

function selectionOf(select: HTMLSelectElement): string {
  return Array.from(select.selectedOptions, ({ index }) => index).join();
}

function watchSelection(select: HTMLSelectElement): () => void {
  const before = selectionOf(select);
  return () => {
    if (selectionOf(select) !== before) sendInputAndChange(select);
  };
}
