// What a press does to the caret and the selection, in fields, editors and plain text.

import { changeSelection, hasSelectedText, moveCaret } from './caret.js';
import type { Spot } from './dismiss.js';
import {
  editingRoot,
  focusedElement,
  isContentEditable,
  isTextField,
  pathOf,
  type Point,
  type TextField,
} from './dom.js';
import { isEditor } from './edit-context.js';
import { hidesField } from './editing.js';
import { dispatch } from './events.js';
import { measureOffset } from './field-offset.js';
import { isFirefox } from './platform.js';
import { offsetsAround, positionsAround, type Position, type TextUnit } from './text-units.js';

export interface TextPress {
  readonly target: Element;
  readonly point: Point;
  readonly clickCount: number;
  /** Shift is held. */
  readonly extend: boolean;
  /** The press opens the context menu, which is for the selected text if it is on that. */
  readonly isForMenu: boolean;
}

/** A press on these leaves the selection as it is. */
const CONTROLS = 'a[href], button, input, select, img, video, audio, [draggable=true]';

/**
 * Puts the caret where the press is. A second press selects a word, and a third a paragraph. Returns whether the press
 * has begun a selection.
 */
export function selectByPress(press: TextPress): boolean {
  const { target, clickCount } = press;
  // A handler of the first click may have selected more than the word.
  if (clickCount === 2 && hasSelectedText(target)) return false;
  if (isTextField(target)) {
    selectInField(target, press);
    return true;
  }
  const isControl = hidesField(target) || pathOf(target).some((each) => each.matches(CONTROLS));
  return (isEditor(target) || !isControl) && selectInPage(press);
}

/** Extends the selection that a press on `pressed` has begun, to where the pointer is now. */
export function selectByDrag(pressed: Element, { target, point }: Spot): void {
  if (isTextField(pressed)) {
    selectInField(pressed, { target, point, clickCount: 1, extend: true, isForMenu: false });
    return;
  }
  if (isTextField(target) || selectability(target).mode === 'none') return;
  const { ownerDocument } = pressed;
  const selection = ownerDocument.getSelection();
  // At the edge of an element, the caret may be in its neighbor's text.
  const caret = isContentEditable(pressed)
    ? caretAt(editingRoot(pressed), point)
    : (caretAt(target, point) ?? caretAt(ownerDocument.documentElement, point));
  if (caret && selection?.rangeCount) changeSelection(pressed, () => selection.extend(...caret));
}

/** WebKit drops the selection when a script focuses a button, which a press does not. This puts plain text back. */
export function saveSelection(document: Document): () => void {
  const selection = document.getSelection();
  const range =
    selection?.type === 'Range' && !focusedElement(document)
      ? selection.getRangeAt(0).cloneRange()
      : undefined;
  return () => {
    if (range && !selection?.rangeCount) selection?.addRange(range);
  };
}

/** Where the caret would go, if the browser can tell, and if that is within `element`. */
export function caretAt(element: Element, { x, y }: Point): Position | undefined {
  const document = element.ownerDocument as Partial<Document>;
  const shadowRoots = pathOf(element).flatMap(({ shadowRoot }) => shadowRoot ?? []);
  const caret = document.caretPositionFromPoint?.(x, y, { shadowRoots });
  /* eslint-disable-next-line @typescript-eslint/no-deprecated -- Older browsers have only this. */
  const range = caret || isTextField(element) ? undefined : document.caretRangeFromPoint?.(x, y);
  const node = caret?.offsetNode ?? range?.startContainer;
  const isWithin = node && (element.contains(node) || (node as Partial<Text>).assignedSlot === element);
  return isWithin ? [node, caret?.offset ?? range?.startOffset ?? 0] : undefined;
}

function selectInField(field: TextField, { point, clickCount, extend, isForMenu }: TextPress): void {
  const { value, selectionStart: start, selectionEnd: end } = field;
  const offset = caretAt(field, point)?.[1] ?? measureOffset(field, point);
  if (isForMenu && start !== null && end !== null && start <= offset && offset <= end) return;

  if (clickCount === 1) {
    const anchor = field.selectionDirection === 'backward' ? end : start;
    setFieldSelection(field, (extend ? anchor : null) ?? offset, offset);
  } else if (field.type === 'password') {
    field.select();
  } else if (clickCount === 2 && value[offset] === '\n') {
    setFieldSelection(field, offset, offset + 1);
  } else {
    setFieldSelection(field, ...offsetsAround(value, offset, unitOf(clickCount)));
    if (clickCount > 2) takeLineBreak(field);
  }
}

function setFieldSelection(field: TextField, anchor: number, caret: number): void {
  const [start, end] = [Math.min(anchor, caret), Math.max(anchor, caret)];
  if (field.selectionStart !== null) {
    field.setSelectionRange(start, end, caret < anchor ? 'backward' : 'forward');
  } else if (start === 0 && end === field.value.length) {
    field.select();
  } else {
    // Fields for numbers and email addresses have no `setSelectionRange`.
    moveCaret(field, 'backward', 'documentboundary', false);
    for (let index = 0; index < end; index++) moveCaret(field, 'forward', 'character', index >= start);
  }
}

function selectInPage(press: TextPress): boolean {
  const { target, point, clickCount, extend, isForMenu } = press;
  const selection = target.ownerDocument.getSelection();
  const { mode, scope } = selectability(target);
  if (!selection || mode === 'none') return false;
  const region = isContentEditable(target) ? editingRoot(target) : target;
  const caret = caretAt(region, point) ?? [target, target.childNodes.length];
  if (isForMenu && selection.rangeCount && selection.getRangeAt(0).isPointInRange(...caret)) return false;
  if (!sendSelectStart(target, caret[0])) return false;

  changeSelection(target, () => {
    if (mode === 'all') selection.selectAllChildren(scope);
    else if (clickCount > 1) selectUnit(selection, press, caret);
    else if (extend && selection.rangeCount && canExtendTo(selection, region)) selection.extend(...caret);
    else selection.collapse(...caret);
  });
  return true;
}

function selectUnit(selection: Selection, { target, point, clickCount }: TextPress, caret: Position): void {
  const [startNode, start, endNode, end] = positionsAround(caret, unitOf(clickCount));
  const word = target.ownerDocument.createRange();
  word.setStart(startNode, start);
  word.setEnd(endNode, end);
  const { left, right } = word.getBoundingClientRect();
  // Past the end of a paragraph there is no word, only the line break.
  const isPastEnd =
    clickCount === 2 && endNode === caret[0] && end === caret[1] && (point.x < left || point.x > right);
  if (isPastEnd) selection.collapse(...caret);
  else selection.setBaseAndExtent(startNode, start, endNode, end);
  if (isPastEnd || clickCount > 2) takeLineBreak(target);
}

/** Returns false if the page cancelled the selection. */
function sendSelectStart(target: Element, node: Node): boolean {
  const receiver = target.contains(node) ? node : target;
  return dispatch(receiver, Event, 'selectstart', { bubbles: true, cancelable: true });
}

function canExtendTo({ anchorNode }: Selection, region: Element): boolean {
  return !isContentEditable(region) || region.contains(anchorNode);
}

/** The `user-select` that applies, and the outermost element that has it. Some browsers inherit it, and some do not. */
function selectability(target: Element): { mode: string; scope: Element } {
  let result = { mode: 'auto', scope: target };
  for (const scope of pathOf(target)) {
    const style = getComputedStyle(scope);
    const mode = style.getPropertyValue('user-select') || style.getPropertyValue('-webkit-user-select');
    if (result.mode !== 'auto' && mode !== result.mode) break;
    if (isEditor(scope) && isEditor(target) && mode !== 'all') break;
    result = { mode, scope };
  }
  return result;
}

function unitOf(clickCount: number): TextUnit {
  return clickCount === 2 ? 'word' : 'paragraph';
}

/** Except in Firefox, a paragraph is selected with the break that ends it. */
function takeLineBreak(target: Element): void {
  if (!isFirefox) moveCaret(target, 'forward', 'character', true);
}
