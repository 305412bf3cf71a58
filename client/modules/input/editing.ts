// Edits text through the browser's own editing commands. They respect `maxlength`, keep the undo history, send the
// `input` event, and make the browser send `change` when the field is left.

import { focusedElement, isContentEditable, isTextField, type Point, type TextField } from './dom.js';
import { firesDuring, uiEventInit } from './events.js';
import type { InputState } from './state.js';

/** The editing command for each `inputType`. */
const COMMANDS = {
  insertText: 'insertText',
  insertLineBreak: 'insertLineBreak',
  insertParagraph: 'insertParagraph',
  deleteContentBackward: 'delete',
  deleteContentForward: 'forwardDelete',
  historyUndo: 'undo',
  historyRedo: 'redo',
};

export type InputType = keyof typeof COMMANDS;

/** Whether typing changes the element. */
export function isEditable(element: Element): boolean {
  return isTextField(element) ? !element.readOnly : isContentEditable(element);
}

/** Makes an edit at the caret, unless the page cancels it. Rich-text editors do, and change their own model. */
export function edit(state: InputState, document: Document, inputType: InputType, data?: string): void {
  const target = focusedElement(document);
  if (!target || !isEditable(target)) return;

  const init = { ...uiEventInit(target), inputType, data, targetRanges: selectedRanges(target) };
  if (!target.dispatchEvent(new InputEvent('beforeinput', init))) return;
  if (isTextField(target) && state.edit?.field !== target) {
    state.edit = { field: target, valueBefore: target.value };
  }

  const text = inputType === 'insertLineBreak' || inputType === 'insertParagraph' ? '\n' : data;
  if (text !== undefined && !sendTextInput(target, text)) return;
  /* eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing else edits as a person does. */
  document.execCommand(COMMANDS[inputType], false, data);
}

/** Sends the old `textInput` event, which React's `onBeforeInput` is. Returns whether the text is yet to be put in. */
function sendTextInput(target: Element, text: string): boolean {
  if (!('TextEvent' in window)) return true;
  const { ownerDocument } = target;
  const event = ownerDocument.createEvent('TextEvent');
  /* eslint-disable-next-line @typescript-eslint/no-deprecated -- The event has no constructor. */
  event.initTextEvent('textInput', true, true, ownerDocument.defaultView, text);
  // WebKit inserts the text of this event even when a script sends it. In the kit's dialogs no `input` is heard then.
  const content = (): string => (isTextField(target) ? [target.value, target.selectionStart].join() : '');
  const before = content();
  const isHeard = firesDuring(target, 'input', () => target.dispatchEvent(event));
  return !isHeard && content() === before && !event.defaultPrevented;
}

function selectedRanges(target: Element): StaticRange[] {
  const selection = target.ownerDocument.getSelection();
  if (isTextField(target) || !selection?.rangeCount) return [];
  try {
    return [new StaticRange(selection.getRangeAt(0))];
  } catch {
    // Older browsers cannot construct one.
    return [];
  }
}

/** Selects all the text of a field, or all that is inside any other element. */
export function selectContents(element: Element): void {
  if (isTextField(element)) element.select();
  else changeSelection(element, (selection) => selection.selectAllChildren(element));
}

/** Puts the caret where a press at `point` does. A second press selects a word, and a third a paragraph. */
export function selectAtPoint(target: Element, point: Point, clickCount: number): void {
  const document = target.ownerDocument;
  const caret = (document as Partial<Document>).caretPositionFromPoint?.(point.x, point.y);

  if (isTextField(target)) {
    const offset = caret?.offsetNode === target ? caret.offset : target.value.length;
    if (clickCount > 2) target.select();
    else if (target.selectionStart === null) moveCaret(target, 'forward', 'lineboundary', false);
    else if (clickCount === 2) target.setSelectionRange(...wordAround(target.value, offset));
    else target.setSelectionRange(offset, offset);
  } else if (isContentEditable(target)) {
    changeSelection(target, (selection) => {
      if (caret && target.contains(caret.offsetNode)) selection.collapse(caret.offsetNode, caret.offset);
      else selection.collapse(target, target.childNodes.length);
      if (clickCount < 2) return;
      const unit = clickCount === 2 ? 'word' : 'lineboundary';
      selection.modify('move', 'backward', unit);
      selection.modify('extend', 'forward', unit);
    });
  }
}

function wordAround(text: string, offset: number): [start: number, end: number] {
  const before = /\S*$/.exec(text.slice(0, offset))?.[0] ?? '';
  const after = /^\S*/.exec(text.slice(offset))?.[0] ?? '';
  return [offset - before.length, offset + after.length];
}

export type Direction = 'backward' | 'forward';
export type CaretUnit = 'character' | 'word' | 'line' | 'lineboundary' | 'documentboundary';

/** Moves the caret, or with `extend` the end of the selection, as the arrow keys, Home and End do. */
export function moveCaret(target: Element, direction: Direction, unit: CaretUnit, extend: boolean): void {
  // Firefox's selection does not reach into fields.
  if (isTextField(target) && 'mozInnerScreenX' in window) moveCaretInField(target, direction, unit, extend);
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
  if (start === null || end === null) return;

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
function changeSelection(element: Element, change: (selection: Selection) => void): void {
  const { ownerDocument } = element;
  const selection = ownerDocument.getSelection();
  if (selection) change(selection);
  if (isContentEditable(element)) ownerDocument.dispatchEvent(new Event('selectionchange'));
}
