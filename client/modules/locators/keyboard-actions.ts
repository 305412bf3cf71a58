// The plans for focus, blur, fill, clear, press and pressSequentially.

import { getAriaRole } from 'ivya/utils';
import { usageError } from '../../../shared/errors.js';
import { DATE_TYPES, focusedElement, isContentEditable, isInput, isTextField, pathOf } from '../input/dom.js';
import { selectContents } from '../input/editing.js';
import type { Steps } from '../input/events.js';
import { blur, focus } from '../input/focus.js';
import { Keyboard } from '../input/keyboard.js';
import { parseKeys } from '../input/keys.js';
import type { InputState } from '../input/state.js';
import { pickValue, replaceText, takesTyping, whyCannotHold } from '../input/values.js';
import { runMicrotasks } from '../timing.js';
import { describe } from './describe.js';
import { once, type Plan } from './plan.js';
import { DISABLED, NOT_VISIBLE, controlOf, isEnabled, isVisible, wrongElement } from './states.js';
import { Obstacle } from './waiting.js';

const READ_ONLY = new Obstacle('the element is read-only');
const NO_FOCUS = new Obstacle('the element does not take the focus, as when a modal dialog is open');

export function planFocus(state: InputState, element: Element, kind: 'focus' | 'blur'): Plan {
  return { steps: once(() => (kind === 'focus' ? focusAndShow(state, element) : blur(state, element))) };
}

export function planFill(state: InputState, element: Element, given: string, force = false): Plan | Obstacle {
  const control = controlOf(element);
  const isPicked = isInput(control, ...DATE_TYPES, 'color', 'range');
  if (!isPicked && !isTextField(control) && !isContentEditable(control)) {
    // An editor that is locked for now says so through ARIA.
    if (getAriaRole(control) === 'textbox' && control.getAttribute('aria-readonly') === 'true')
      return READ_ONLY;
    throw wrongElement(control, 'a field that takes text, or an editable element');
  }

  const text = isPicked || isInput(control, 'number') ? given.trim() : given;
  const problem = whyCannotHold(control, text);
  if (problem) throw usageError(`${describe(control)} cannot be filled: ${problem}.`);

  if (!force && !isVisible(element)) return NOT_VISIBLE;
  if (!force && !isEnabled(control)) return DISABLED;
  if (!force && control.matches('input[readonly], textarea[readonly]')) return READ_ONLY;

  function* steps(): Steps {
    if (isPicked) {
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
  return { approach: () => takeFocus(state, control, !force && !isPicked), steps };
}

export function planKeys(
  state: InputState,
  element: Element,
  { kind, text, delay }: { kind: 'press' | 'type'; text: string; delay?: number },
): Plan | Obstacle {
  if (kind === 'type' && isInput(element, ...DATE_TYPES)) {
    throw usageError(`${describe(element)} takes no simulated keys. Use fill().`);
  }
  // Such an element cannot take the focus, so the keys would go to whichever has it.
  if (element.matches(':disabled')) return DISABLED;
  if (!element.getClientRects().length && !isVisible(element)) return NOT_VISIBLE;

  const keyboard = new Keyboard(state);
  return {
    async approach() {
      const before = focusedElement(document);
      const obstacle = await takeFocus(state, element, isTextField(element));
      // An element may pass the focus on, as a toolbar does. But if the focus stays on another, that would get the keys.
      const staysElsewhere = focusedElement(document) === before && !pathOf(before).includes(element);
      return obstacle ?? (staysElsewhere && isFocusable(element) ? NO_FOCUS : undefined);
    },
    steps: () => (kind === 'press' ? keyboard.press(parseKeys(text), delay) : keyboard.type(text, delay)),
  };
}

/** Keys for any other element, such as the body, go to whichever has the focus. */
function isFocusable(element: Element): boolean {
  return (
    isContentEditable(element) ||
    element.matches(
      'a[href], button, input, select, summary, textarea, [contenteditable], [tabindex]:not(body)',
    )
  );
}

async function takeFocus(
  state: InputState,
  element: Element,
  required: boolean,
): Promise<Obstacle | undefined> {
  focusAndShow(state, element);
  await runMicrotasks();
  return required && !takesTyping(element) ? NO_FOCUS : undefined;
}

function focusAndShow(state: InputState, element: Element): void {
  if (focusedElement(document) === element) return;
  focus(state, element);
  if (takesTyping(element))
    element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
}
