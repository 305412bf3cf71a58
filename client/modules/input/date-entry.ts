// Typing in a date or time input, part by part, as in Chromium. No script can reach the parts that the browser shows,
// so they are kept here, and the input gets its value whenever they are complete.

import { joinParts, partsOf, readParts, type Part, type PartValues } from './date-parts.js';
import { DATE_TYPES, isInput } from './dom.js';
import type { InputState } from './state.js';
import { typeAhead } from './type-ahead.js';
import { pickValue, scratchCopy } from './values.js';

/** The entry that is under way in `element`, if that is a date or time input. */
export function enterDate(state: InputState, element: Element): DateEntry | undefined {
  if (!isInput(element, ...DATE_TYPES)) return undefined;
  if (state.date?.input !== element) state.date = new DateEntry(state, element);
  return state.date;
}

export class DateEntry {
  readonly input: HTMLInputElement;
  readonly #state: InputState;
  readonly #parts: Part[];
  #values: PartValues = {};
  /** The input's value that `#values` stands for. */
  #value = '';
  /** The part that has the caret. The button that opens the picker comes after the last. */
  #index = 0;
  /** What has been typed in that part. */
  #digits = '';

  constructor(state: InputState, input: HTMLInputElement) {
    this.input = input;
    this.#state = state;
    this.#parts = partsOf(input);
  }

  /** Goes to the next part. Returns false if there is none, so that the focus leaves the input. */
  tab(isBackward: boolean): boolean {
    return this.#moveTo(this.#index + (isBackward ? -1 : 1), this.#lastStop);
  }

  /** Does what `keydown` does. */
  keyDown(key: string): void {
    const last = this.#parts.length - 1;
    if (key === 'ArrowLeft' || key === 'ArrowRight')
      this.#moveTo(this.#index + (key === 'ArrowLeft' ? -1 : 1), last);
    if (key === 'ArrowUp' || key === 'ArrowDown')
      this.#edit((part) => this.#step(part, key === 'ArrowUp' ? 1 : -1));
    if (key === 'Backspace' || key === 'Delete') this.#edit((part) => this.#set(part, undefined));
  }

  /** Does what `keypress` does. */
  type(character: string): void {
    this.#edit((part) => {
      if (part.labels) this.#typeWord(part, part.labels, character);
      else if (/\d/.test(character)) this.#typeDigit(part, character);
    });
  }

  moveToEnd(): void {
    this.#moveTo(this.#lastStop, this.#lastStop);
  }

  /** The next visit starts at the first part. */
  leave(): void {
    this.#moveTo(0, 0);
  }

  get #lastStop(): number {
    return this.#parts.length - (this.input.readOnly ? 1 : 0);
  }

  #moveTo(index: number, last: number): boolean {
    if (index < 0 || index > last) return false;
    this.#index = index;
    this.#digits = '';
    return true;
  }

  #edit(change: (part: Part) => void): void {
    const { input } = this;
    const part = this.#parts[this.#index];
    if (!part || input.readOnly) return;
    // The page may have set a value since the last key.
    if (input.value !== this.#value) this.#values = readParts(input, this.#parts);
    change(part);

    // The copy turns a day that does not exist into an empty value.
    const copy = scratchCopy(input);
    copy.value = joinParts(input.type, this.#parts, this.#values);
    this.#value = copy.value;
    if (copy.value !== input.value) pickValue(input, copy.value);
  }

  #set({ name }: Part, value: number | undefined, digits = ''): void {
    this.#values[name] = value;
    this.#digits = digits;
  }

  #step(part: Part, sign: number): void {
    const { name, min, max, step = 1 } = part;
    const value = this.#values[name];
    if (value === undefined && name === 'year') {
      this.#set(part, new Date().getFullYear());
      return;
    }
    // An empty part starts at either end, and each end leads to the other.
    const count = max - min + 1;
    const from = value === undefined ? (sign > 0 ? -1 : count) : value - min;
    const next = (sign > 0 ? Math.floor(from / step) + 1 : Math.ceil(from / step) - 1) * step;
    this.#set(part, min + ((next + count) % count));

    // Between 11 and 12 o'clock, AM and PM change too.
    const { dayPeriod } = this.#values;
    if (name === 'hour' && dayPeriod && value === (sign > 0 ? 11 : 12))
      this.#values.dayPeriod = 3 - dayPeriod;
  }

  #typeDigit(part: Part, digit: string): void {
    const { name, min, max } = part;
    const { length } = String(max);
    const digits = (this.#digits + digit).slice(-length);
    const number = Number(digits);
    if (name === 'hour' && max === 12) {
      if (number > 12) this.#values.dayPeriod = 2;
      this.#set(part, number % 12 || 12, digits);
    } else {
      this.#set(part, number < min ? undefined : name === 'year' ? number : Math.min(number, max), digits);
    }
    if (digits.length === length || number * 10 > max) this.#moveTo(this.#index + 1, this.#parts.length - 1);
  }

  /** A word is found by its first letters, or by its number. */
  #typeWord(part: Part, labels: string[], character: string): void {
    if (/\d/.test(character)) {
      const digits = this.#digits + character;
      const number = Number(digits);
      this.#set(part, number >= 1 && number <= part.max ? number : this.#values[part.name], digits);
    } else if (character.trim()) {
      const index = typeAhead(this.#state, part, character, labels, (this.#values[part.name] ?? 0) - 1);
      if (index >= 0) this.#set(part, index + 1);
    }
  }
}
