// The `change` event of a field that has been typed in. A browser sends none for a simulated Enter, and may send none
// when a field is left while the window is in the background.

import type { TextField } from './dom.js';
import { capture, sendChange } from './events.js';
import type { InputState } from './state.js';

/** The field that has been typed in since its last `change` event, and its value before that. */
export interface UnreportedEdit {
  readonly field: TextField;
  readonly valueBefore: string;
  readonly forget: () => void;
}

/** Call this before each edit of a field. */
export function startEdit(state: InputState, field: TextField): void {
  if (state.edit?.field === field) return;
  state.edit?.forget();
  const stop = capture(outermostListener(field), ['change', 'blur'], ({ type, target }) => {
    if (target !== field) return;
    if (type === 'change') forget();
    else commitEdit(state, field);
  });
  const forget = (): void => {
    state.edit = undefined;
    stop();
  };
  state.edit = { field, valueBefore: field.value, forget };
}

/** Sends `change` if the element has been typed in, and the browser has sent none. */
export function commitEdit(state: InputState, element: Element): void {
  if (state.edit?.field !== element) return;
  const { field, valueBefore, forget } = state.edit;
  forget();
  if (field.isConnected && field.value !== valueBefore) reportChange(state, field);
}

/**
 * Sends `change`, which also stands for what has been typed before. The browser does not know that, and would report
 * the edit again when the field is left, which a handler of this very event may do. Firefox does so even for a
 * simulated `blur`.
 */
export function reportChange(state: InputState, field: TextField): void {
  if (state.edit?.field === field) state.edit.forget();
  let isSending = true;
  const stop = capture(outermostListener(field), ['change', 'blur', 'input'], (event) => {
    if (event.type === 'change' && event.isTrusted && event.target === field)
      event.stopImmediatePropagation();
    if (!isSending || event.type === 'blur') stop();
  });
  sendChange(field);
  isSending = false;
}

/** Where a `change` event starts. It does not leave its shadow tree. */
function outermostListener(field: TextField): EventTarget {
  const root = field.getRootNode();
  return root === field.ownerDocument ? (field.ownerDocument.defaultView ?? root) : root;
}
