// What a search field does that other fields do not.

import { dispatch, sendInput } from './events.js';
import type { InputState } from './state.js';
import { startEdit } from './unreported-edit.js';
import { setValue } from './values.js';

/** Empties the field, as Escape and its button do. Returns false if there was nothing to do. */
export function clearSearch(state: InputState, field: HTMLInputElement): boolean {
  if (!field.value || field.readOnly) return false;
  startEdit(state, field);
  setValue(field, '');
  sendInput(field);
  sendSearch(field);
  return true;
}

/** Sends the `search` event, in a browser that has it. */
export function sendSearch(field: HTMLInputElement): void {
  if ('onsearch' in field) dispatch(field, Event, 'search', { bubbles: true });
}
