// What a browser does for a `mousedown` that the page has not cancelled. It does none of it for a simulated event.

import { collapseSelection, hasSelectedText } from './caret.js';
import type { Spot } from './dismiss.js';
import { focusedElement, isInput, isTextField, pathOf, type Point } from './dom.js';
import { isEditor } from './edit-context.js';
import type { Modifiers, Steps } from './events.js';
import { focusByPointer } from './focus.js';
import { grabSlider, spin } from './numbers.js';
import { pressOption } from './options.js';
import { isInDisabledControl } from './reach.js';
import { clearSearch } from './search.js';
import type { InputState } from './state.js';
import { caretAt, saveSelection, selectByDrag, selectByPress } from './text-selection.js';
import { reportChange } from './unreported-edit.js';

/** One press of a button of the mouse. */
export interface Press {
  readonly state: InputState;
  readonly target: Element;
  /** In the viewport of the target's document. */
  readonly point: Point;
  readonly button: string;
  readonly clickCount: number;
  readonly modifiers: Modifiers;
}

/** What is left to do until the button has come up. */
export interface Release {
  afterMove?: (spot: Spot) => void;
  afterMouseUp?: () => void;
  /** Unless the page cancels the click. */
  afterClick?: () => void;
}

/** The width of the arrows in a number field, and of the button that clears a search field. */
const INNER_BUTTON_WIDTH = 15;

export function* afterMouseDown(press: Press): Steps<Release> {
  const { state, target, point, button, clickCount, modifiers } = press;
  const operates = button === 'left' && !isInDisabledControl(target);

  if (state.date?.input === target) state.date.leave();
  const slider = operates && isInput(target, 'range') ? grabSlider(target) : undefined;
  slider?.press(point);

  const holdsText = isTextField(target) || isEditor(target);
  const restoreSelection = saveSelection(target.ownerDocument);
  let isFresh = false as boolean;
  // A field gets its old selection back with the focus. Without that, any selected text is the work of a handler.
  focusByPointer(state, target, () => {
    isFresh = true;
    if (holdsText) collapseSelection(target);
    else restoreSelection();
  });
  yield;
  if (slider) return { afterMove: (spot) => slider.slide(spot.point), afterMouseUp: slider.release };
  if (!target.isConnected || isInDisabledControl(target)) return {};
  // A handler may have sent the focus elsewhere.
  const focused = focusedElement(target.ownerDocument);
  if (focused ? !pathOf(target).includes(focused) : holdsText) return {};

  const option = target.closest('option');
  const select = option?.closest('select');
  if (operates && option && select) return { afterMouseUp: pressOption(state, select, option, modifiers) };
  if (operates && isInput(target, 'number', 'search') && isOnInnerButton(target, point)) {
    if (target.type === 'search') return { afterClick: () => clearSearch(state, target) };
    const { top, height } = target.getBoundingClientRect();
    return spin(target, point.y < top + height / 2 ? 1 : -1)
      ? { afterMouseUp: () => reportChange(state, target) }
      : {};
  }

  if (holdsText && isFresh && hasSelectedText(target)) return {};
  const isForMenu = button === 'right';
  const hasBegun = selectByPress({ target, point, clickCount, extend: !!modifiers.shiftKey, isForMenu });
  return hasBegun && operates ? { afterMove: (spot) => selectByDrag(target, spot) } : {};
}

/** A page may hide the button with a style that no script can read. But over the button, the caret's offset is 0. */
function isOnInnerButton(field: HTMLInputElement, point: Point): boolean {
  const { left, right, width } = field.getBoundingClientRect();
  const style = getComputedStyle(field);
  const fromEdge = style.direction === 'rtl' ? point.x - left : right - point.x;
  const inset = parseFloat(style.paddingInlineEnd) + parseFloat(style.borderInlineEndWidth);
  const isInPlace = fromEdge >= inset && fromEdge <= inset + INNER_BUTTON_WIDTH && fromEdge < width / 2 - 1;
  return isInPlace && style.appearance !== 'textfield' && caretAt(field, point)?.[1] === 0;
}
