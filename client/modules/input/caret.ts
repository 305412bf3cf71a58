// Moves the caret and the selection, as keys do.

import { isTextField, type TextField } from './dom.js';
import { isEditor } from './edit-context.js';
import { dispatch } from './events.js';
import { isFirefox, isWebKit } from './platform.js';

/** Selects all the text of a field, or all that is inside any other element. */
export function selectContents(element: Element): void {
  if (isTextField(element)) element.select();
  else changeSelection(element, (selection) => selection.selectAllChildren(element));
}

/** Whether some text is selected, in the field or else in the page. */
export function hasSelectedText(element: Element): boolean {
  // Fields for numbers and email addresses do not tell of their selection.
  return isTextField(element) && element.selectionStart !== null
    ? element.selectionStart !== element.selectionEnd
    : element.ownerDocument.getSelection()?.type === 'Range';
}

/** Leaves no text selected in a field or an editor that is getting the focus, and does not scroll it. */
export function collapseSelection(element: Element): void {
  if (!isTextField(element)) {
    if (hasSelectedText(element)) element.ownerDocument.getSelection()?.collapseToEnd();
  } else if (element.selectionEnd !== null) {
    element.setSelectionRange(element.selectionEnd, element.selectionEnd);
  } else if (isFirefox || isWebKit) {
    putCaretAtEnd(element);
  } else if (hasSelectedText(element)) {
    moveCaret(element, 'backward', 'character', false);
  }
}

/** For a field without `setSelectionRange`. A new value has the caret at its end. */
function putCaretAtEnd(field: TextField): void {
  for (const value of field.value ? ['', field.value] : []) field.value = value;
}

export type Direction = 'backward' | 'forward';
export type CaretUnit = 'character' | 'word' | 'line' | 'lineboundary' | 'documentboundary';

/** Moves the caret, or with `extend` the end of the selection, as the arrow keys, Home and End do. */
export function moveCaret(target: Element, direction: Direction, unit: CaretUnit, extend: boolean): void {
  // Firefox's selection does not reach into fields.
  if (isTextField(target) && isFirefox) moveCaretInField(target, direction, unit, extend);
  else changeSelection(target, (selection) => selection.modify(extend ? 'extend' : 'move', direction, unit));
}

/** For each unit, what the caret passes on its way backward and forward. */
const PASSED_TEXT: Record<CaretUnit, Record<Direction, RegExp>> = {
  character: { backward: /.$/su, forward: /^./su },
  word: { backward: /\S*\s*$/, forward: /^\s*\S*/ },
  line: { backward: /\n?.*$/, forward: /^.*\n?/ },
  lineboundary: { backward: /.*$/, forward: /^.*/ },
  documentboundary: { backward: /.*/s, forward: /.*/s },
};

function moveCaretInField(field: TextField, direction: Direction, unit: CaretUnit, extend: boolean): void {
  const { selectionStart: start, selectionEnd: end, value } = field;
  if (start === null || end === null) {
    if (direction === 'forward' && unit.endsWith('boundary') && !extend) putCaretAtEnd(field);
    return;
  }

  const [anchor, caret] = field.selectionDirection === 'backward' ? [end, start] : [start, end];
  const isForward = direction === 'forward';
  const ahead = isForward ? value.slice(caret) : value.slice(0, caret);
  const distance = PASSED_TEXT[unit][direction].exec(ahead)?.[0].length ?? 0;
  let next = isForward ? caret + distance : caret - distance;
  if (!extend && start !== end && unit === 'character') next = isForward ? end : start;

  const other = extend ? anchor : next;
  field.setSelectionRange(
    Math.min(other, next),
    Math.max(other, next),
    next < other ? 'backward' : 'forward',
  );
}

/** Editors keep a selection of their own. The browser's event would update it only after the next edit. */
export function changeSelection(element: Element, change: (selection: Selection) => void): void {
  const { ownerDocument } = element;
  const selection = ownerDocument.getSelection();
  if (selection) change(selection);
  if (isEditor(element)) dispatch(ownerDocument, Event, 'selectionchange');
}
