// The events of a keyboard. They go to whichever element has the focus when each is sent.

import { focusedElement } from './dom.js';
import { edit } from './editing.js';
import { uiEventInit, type Modifiers, type Steps } from './events.js';
import { withFocusEvents } from './focus.js';
import { afterKeyDown, afterKeyPress, afterKeyUp, type Keystroke } from './key-defaults.js';
import { keyForCharacter, type Key } from './keys.js';
import type { InputState } from './state.js';

const MODIFIER_FLAGS: Record<string, keyof Modifiers> = {
  Alt: 'altKey',
  Control: 'ctrlKey',
  Meta: 'metaKey',
  Shift: 'shiftKey',
};

/** A keyboard for the length of one action. */
export class Keyboard {
  readonly modifiers: Modifiers = {};
  readonly #state: InputState;

  constructor(state: InputState) {
    this.#state = state;
  }

  /** Presses the keys in order, and releases them in reverse. `delay` is how long they are held. */
  *press(keys: Key[], delay?: number): Steps {
    yield* this.hold(keys, pause(delay));
  }

  /** Takes the `steps` while the keys are down. */
  *hold(keys: Key[], steps: Steps): Steps {
    const [first, ...rest] = keys;
    if (!first) {
      yield* steps;
      return;
    }

    const key = this.modifiers.shiftKey ? (first.shifted ?? first) : first;
    const pressedOn = yield* this.#down(key);
    yield* this.hold(rest, steps);
    yield* this.#up(key, pressedOn);
  }

  /** Types each character. One that a US keyboard lacks is inserted without key events, as by an input method. */
  *type(text: string, delay?: number): Steps {
    for (const [index, character] of Array.from(text).entries()) {
      // Pages often handle a key in a timer or a later task, and expect that to have run before the next key.
      if (index > 0) yield 0;
      const key = keyForCharacter(character);
      if (key) {
        yield* this.press([key], delay);
      } else {
        yield delay;
        edit(this.#state, document, 'insertText', character);
      }
    }
  }

  /** Returns the element that got the key, unless the page cancelled it. */
  *#down(key: Key): Generator<undefined, Element | undefined> {
    const flag = MODIFIER_FLAGS[key.key];
    if (flag) this.modifiers[flag] = true;

    const pressedOn = keyTarget();
    const proceed = this.#send('keydown', key, key.keyCode, 0);
    yield;
    if (!proceed) return undefined;
    if (afterKeyDown(this.#keystroke(key))) return pressedOn;

    const { altKey, ctrlKey, metaKey } = this.modifiers;
    const charCode = key.key === 'Enter' ? 13 : key.key.length === 1 ? key.key.charCodeAt(0) : 0;
    if (charCode && !altKey && !ctrlKey && !metaKey && this.#send('keypress', key, charCode, charCode)) {
      yield;
      afterKeyPress(this.#keystroke(key));
    }
    return pressedOn;
  }

  *#up(key: Key, pressedOn: Element | undefined): Steps {
    const flag = MODIFIER_FLAGS[key.key];
    if (flag) this.modifiers[flag] = false;

    const proceed = this.#send('keyup', key, key.keyCode, 0);
    yield;
    if (proceed && pressedOn === keyTarget()) afterKeyUp(this.#keystroke(key));
  }

  #keystroke({ key }: Key): Keystroke {
    return { key, target: keyTarget(), modifiers: this.modifiers, state: this.#state };
  }

  /** Returns false if the page cancelled the event. */
  #send(type: string, { key, code, location }: Key, keyCode: number, charCode: number): boolean {
    const target = keyTarget();
    const event = new KeyboardEvent(type, { ...uiEventInit(target), ...this.modifiers, code, location });
    // Only scripts see these. If WebKit did, it would act on Enter and Escape itself, in addition to key-defaults.ts.
    for (const [name, value] of Object.entries({ key, keyCode, charCode, which: keyCode })) {
      Object.defineProperty(event, name, { value, configurable: true });
    }
    withFocusEvents(this.#state, document, () => target.dispatchEvent(event));
    return !event.defaultPrevented;
  }
}

function keyTarget(): Element {
  return focusedElement(document) ?? document.querySelector('body') ?? document.documentElement;
}

function* pause(delay: number | undefined): Steps {
  yield delay;
}
