// An editor with an `EditContext`, such as Monaco, keeps its text there and draws it itself. The browser's editing
// commands do not reach it.

import { isContentEditable } from './dom.js';
import { segmentsOf } from './text-units.js';

/** The part that is used here. Only Chromium has it. */
interface EditContext extends EventTarget {
  readonly text: string;
  readonly selectionStart: number;
  readonly selectionEnd: number;
  updateText(start: number, end: number, text: string): void;
  updateSelection(start: number, end: number): void;
}

declare const TextUpdateEvent: new (type: string, init: object) => Event;

export function editContextOf(element: Element): EditContext | undefined {
  return (element as { editContext?: EditContext | null }).editContext ?? undefined;
}

/** Whether the element is editable, or has an `EditContext`. */
export function isEditor(element: Element): boolean {
  return isContentEditable(element) || editContextOf(element) !== undefined;
}

/** Inserts or deletes text, and tells the editor. All other edits, such as a new paragraph, are left to the editor. */
export function updateEditContext(context: EditContext, inputType: string, text = ''): void {
  if (!/^(insertText|delete(Content|Word))/.test(inputType)) return;
  let start = Math.min(context.selectionStart, context.selectionEnd);
  let end = Math.max(context.selectionStart, context.selectionEnd);
  if (start === end && inputType !== 'insertText') {
    const unit = inputType.includes('Word') ? 'word' : 'grapheme';
    if (inputType.endsWith('Backward'))
      start -= firstLength(segmentsOf(context.text.slice(0, start), unit).reverse(), unit);
    else end += firstLength(segmentsOf(context.text.slice(end), unit), unit);
  }
  if (start === end && !text) return;

  const caret = start + text.length;
  context.updateText(start, end, text);
  context.updateSelection(caret, caret);
  const init = { updateRangeStart: start, updateRangeEnd: end, selectionStart: caret, selectionEnd: caret };
  context.dispatchEvent(new TextUpdateEvent('textupdate', { ...init, text, cancelable: true }));
}

/** The length of the first segment. A word takes the space on the way to it along. */
function firstLength([first = '', second = '']: string[], unit: string): number {
  return first.length + (unit === 'word' && !first.trim() ? second.length : 0);
}
