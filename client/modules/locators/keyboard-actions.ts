// The plans for focus, blur, fill, clear, press and pressSequentially.

import { usageError } from '../../../shared/errors.js';
import { selectContents } from '../input/caret.js';
import { DATE_TYPES, isContentEditable, isInput, isTextField, pathOf } from '../input/dom.js';
import { editContextOf, isEditor } from '../input/edit-context.js';
import type { Steps } from '../input/events.js';
import { blur, focus, focusDocument } from '../input/focus.js';
import { documentIn, focusedDocument, focusedInFrames, isForeignFrame } from '../input/frames.js';
import { Keyboard } from '../input/keyboard.js';
import { parseKeys } from '../input/keys.js';
import { isReadOnly } from '../input/reach.js';
import type { InputState } from '../input/state.js';
import { pickValue, replaceText, takesTyping, whyCannotHold } from '../input/values.js';
import { describe } from './describe.js';
import { once, type Plan } from './plan.js';
import { foreignFrame } from './query.js';
import { DISABLED, NOT_VISIBLE, controlOf, isVisible, whyUnusable, wrongElement } from './states.js';
import { Obstacle } from './waiting.js';

const READ_ONLY = new Obstacle('the element is read-only');
const NO_FOCUS = new Obstacle('the element does not take the focus, as when a modal dialog is open');

export function planFocus(element: Element, kind: 'focus' | 'blur'): Plan {
  return { steps: once(() => (kind === 'focus' ? focusAndShow(element) : blur(element))) };
}

export function planFill(state: InputState, element: Element, given: string, force = false): Plan | Obstacle {
  const control = controlOf(element);
  const isPicked = isInput(control, ...DATE_TYPES, 'color', 'range');
  if (!isPicked && !isTextField(control) && !isContentEditable(control)) {
    // An editor that is locked for now says so through ARIA.
    if (!isInput(control) && isReadOnly(control)) return READ_ONLY;
    if (editContextOf(control)) {
      throw usageError(
        `${describe(control)} keeps its text in an EditContext. Use press() and pressSequentially().`,
      );
    }
    throw wrongElement(control, 'a field that takes text, or an editable element');
  }

  const text = isPicked || isInput(control, 'number') ? given.trim() : given;
  const problem = whyCannotHold(control, text);
  if (problem) throw usageError(`${describe(control)} cannot be filled: ${problem}.`);

  const obstacle = force
    ? undefined
    : (whyUnusable(element) ?? (isReadOnly(control) ? READ_ONLY : undefined));
  if (obstacle) return obstacle;

  function* steps(): Steps {
    if (isPicked) {
      state.date = undefined;
      pickValue(control, text);
    } else if (!takesTyping(control)) {
      // With `force`, the field may have refused the focus. The text must not land in another.
    } else if (text) {
      replaceText(state, control, text);
    } else {
      selectContents(control);
      yield* new Keyboard(state).press(parseKeys('Delete'));
    }
  }
  function* approach(): Steps<Obstacle | undefined> {
    focusAndShow(control);
    yield;
    return force || isPicked || takesTyping(control) ? undefined : NO_FOCUS;
  }
  return { approach, steps };
}

export function planKeys(
  state: InputState,
  element: Element,
  { kind, text, delay }: { kind: 'press' | 'type'; text: string; delay?: number },
): Plan | Obstacle {
  if (documentIn(element)) {
    throw usageError(
      `keys do not reach into a frame through ${describe(element)}. Find an element in it, with contentFrame().`,
    );
  }
  // Such an element cannot take the focus, so the keys would go to whichever has it.
  if (element.matches(':disabled')) return DISABLED;
  if (!element.getClientRects().length && !isVisible(element)) return NOT_VISIBLE;

  const keyboard = new Keyboard(state);
  return {
    *approach() {
      const before = focusedInFrames();
      focusAndShow(element);
      yield;
      const focused = focusedInFrames();
      if (focused && isForeignFrame(focused)) throw foreignFrame(focused);
      // Playwright starts at the beginning of an input that did not have the focus.
      if (focused === element && before !== element && isInput(element) && element.selectionStart !== null) {
        element.setSelectionRange(0, 0);
      }
      // An element may pass the focus on, as a toolbar does. But if the focus stays on another, that would get the keys.
      const staysElsewhere = focused === before && !pathOf(before).includes(element);
      return (staysElsewhere && isFocusable(element)) || (!focused && isTextField(element))
        ? NO_FOCUS
        : undefined;
    },
    hasPausesAhead: () => kind === 'type' || delay !== undefined,
    steps: () => (kind === 'press' ? keyboard.press(parseKeys(text), delay) : keyboard.type(text, delay)),
  };
}

/** Keys for any other element, such as the body, go to whichever has the focus. */
function isFocusable(element: Element): boolean {
  return (
    isEditor(element) ||
    element.matches(
      'a[href], button, input, select, summary, textarea, [contenteditable], [tabindex]:not(body)',
    )
  );
}

function focusAndShow(element: Element): void {
  if (focusedInFrames() === element) return;
  // Keys for a frame's body go to that frame.
  if (!focus(element) && element.ownerDocument !== document && element.ownerDocument !== focusedDocument())
    focusDocument(element.ownerDocument);
  if (takesTyping(element))
    element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
}
