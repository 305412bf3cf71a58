// The events of a mouse, in the order in which browsers send them.

import { dismissOutside, type Spot } from './dismiss.js';
import { elementAt, focusedElement, pathOf, type Point } from './dom.js';
import { uiEventInit, type Modifiers, type Steps } from './events.js';
import { isFirefox } from './platform.js';
import { PointerCapture } from './pointer-capture.js';
import { afterMouseDown, type Release } from './press-defaults.js';
import { isInDisabledControl } from './reach.js';
import type { InputState } from './state.js';

const BUTTONS = {
  left: { button: 0, buttons: 1 },
  middle: { button: 1, buttons: 4 },
  right: { button: 2, buttons: 2 },
};

/** No button goes down or comes up. */
const MOVE = { button: -1 };

export type Button = keyof typeof BUTTONS;

export interface ClickSettings {
  button?: Button | undefined;
  clickCount?: number | undefined;
  /** Milliseconds between the press and the release. */
  delay?: number | undefined;
}

/** Finds the element under the pointer. It is asked before each event, since the page may render between them. */
export type HitTest = (point: Point) => Element;

/** A button that is down. */
interface Held {
  readonly button: Button;
  readonly clickCount: number;
  /** The element that was pressed, and all that enclosed it then. */
  readonly path: Element[];
  /** `ui.click` also takes an element that was never in the page, such as a link that is made to download a file. */
  readonly wasDetached: boolean;
  readonly capture: PointerCapture;
  readonly spot: Spot;
  readonly focusedBefore: Element | null;
  /** The element that was last told that it has the capture. */
  captor?: Element | undefined;
  /** A page that cancels `pointerdown` gets no `mousedown` or `mouseup`, and the focus stays. */
  sendsMouseEvents?: boolean;
  release?: Release;
}

/** The id of the real mouse. */
const POINTER_ID = isFirefox ? 0 : 1;

/** A mouse that holds one button at a time. */
export class Mouse {
  readonly #state: InputState;
  readonly #modifiers: Modifiers;
  readonly #hitTest: HitTest;
  #point: Point = { x: 0, y: 0 };
  #held: Held | undefined;

  /** `modifiers` are those of a keyboard, and are read for each event. */
  constructor(
    state: InputState,
    modifiers: Modifiers = {},
    hitTest: HitTest = (point) => elementAt(point) ?? document.documentElement,
  ) {
    this.#state = state;
    this.#modifiers = modifiers;
    this.#hitTest = hitTest;
  }

  *move(point: Point): Steps {
    this.#point = point;
    const target = this.#settleCapture(MOVE) ?? this.#hit();
    this.#cross(target, MOVE);
    this.#send(target, 'pointermove', MOVE);
    this.#send(target, 'mousemove', MOVE);
    yield;
  }

  /** Presses and releases a button where the pointer is. */
  *click({ button = 'left', clickCount = 1, delay }: ClickSettings = {}): Steps {
    try {
      for (let count = 1; count <= clickCount; count++) {
        if (count > 1) yield delay;
        yield* this.down(button, count);
        yield delay;
        yield* this.up();
      }
    } finally {
      // The action may have run out of time while the button was down.
      this.#held?.capture.end();
    }
  }

  *down(button: Button, clickCount: number): Steps {
    const point = this.#point;
    const target = this.#hit();
    const wasDetached = !target.isConnected;
    const capture = new PointerCapture(target.ownerDocument, POINTER_ID);
    const spot = { target, point };
    const focusedBefore = focusedElement(target.ownerDocument);
    const held: Held = {
      button,
      clickCount,
      path: pathOf(target),
      wasDetached,
      capture,
      spot,
      focusedBefore,
    };
    this.#held = held;

    const init = BUTTONS[button];
    const pressed = (): Element => this.#firstConnected(held.path);
    held.sendsMouseEvents = this.#send(pressed(), 'pointerdown', init);
    yield;
    if (
      held.sendsMouseEvents &&
      this.#sendUnlessDisabled(pressed(), 'mousedown', { ...init, detail: clickCount })
    ) {
      yield;
      const press = {
        state: this.#state,
        target: pressed(),
        point,
        button,
        clickCount,
        modifiers: this.#modifiers,
      };
      held.release = yield* afterMouseDown(press);
    }
    if (button === 'right') this.#send(this.#hit(), 'contextmenu', init);
  }

  *up(): Steps {
    const held = this.#held;
    if (!held) return;
    const { button, clickCount, path, release } = held;
    const init = { ...BUTTONS[button], buttons: 0 };
    const counted = { ...init, detail: clickCount };

    const captor = this.#settleCapture(init);
    const hit = this.#hit();
    const released = pathOf(captor ?? hit);
    this.#send(this.#firstConnected(released), 'pointerup', init);
    yield;
    if (held.sendsMouseEvents) this.#sendUnlessDisabled(this.#firstConnected(released), 'mouseup', counted);
    yield;
    release?.afterMouseUp?.();
    held.capture.end();
    this.#held = undefined;
    if (captor) this.#loseCapture(captor, init);
    if (button === 'left' && !held.wasDetached) {
      dismissOutside(this.#state, [held.spot, { target: hit, point: this.#point }], held.focusedBefore);
    }
    yield;

    // Without a capture, the click goes to the nearest element that holds both the press and the release.
    const common =
      held.wasDetached || path[0]?.isConnected ? path.find((each) => released.includes(each)) : undefined;
    const clicked = captor?.isConnected ? captor : common;
    if (clicked) {
      if (this.#sendUnlessDisabled(clicked, button === 'left' ? 'click' : 'auxclick', counted))
        release?.afterClick?.();
      yield;
      if (button === 'left' && clickCount === 2) this.#sendUnlessDisabled(clicked, 'dblclick', counted);
    }
    if (captor) this.#cross(this.#hit(), init);
  }

  #hit(): Element {
    return this.#hitTest(this.#point);
  }

  #firstConnected(path: Element[]): Element {
    return path.find((each) => each.isConnected) ?? this.#hit();
  }

  /** A change of the capture takes effect just before the pointer's next event. Returns the element that has it. */
  #settleCapture(init: PointerEventInit): Element | undefined {
    const held = this.#held;
    if (!held) return undefined;
    const { target } = held.capture;
    if (target === held.captor) return target;
    if (held.captor) this.#loseCapture(held.captor, init);
    held.captor = target;
    if (target)
      this.#cross(target, init, () =>
        this.#send(target, 'gotpointercapture', { ...init, cancelable: false }),
      );
    return target;
  }

  #loseCapture(captor: Element, init: PointerEventInit): void {
    const receiver = captor.isConnected ? captor : captor.ownerDocument.documentElement;
    this.#send(receiver, 'lostpointercapture', { ...init, cancelable: false });
  }

  /** Takes the pointer from the element that it was over to `target`. `between` runs ahead of the mouse events. */
  #cross(target: Element, init: PointerEventInit, between?: () => void): void {
    const before = this.#state.hovered.filter((element) => element.isConnected);
    const after = pathOf(target);
    const previous = before[0];
    const left = before.filter((element) => !after.includes(element));
    const entered = after.filter((element) => !before.includes(element)).reverse();
    this.#state.hovered = after;

    const sendAll = (kind: string): void => {
      if (previous === target) return;
      const leaving = { ...init, relatedTarget: target };
      const entering = { ...init, relatedTarget: previous ?? null };
      const local = { bubbles: false, cancelable: false, composed: false };
      if (previous) this.#send(previous, `${kind}out`, leaving);
      for (const element of left) this.#send(element, `${kind}leave`, { ...leaving, ...local });
      this.#send(target, `${kind}over`, entering);
      for (const element of entered) this.#send(element, `${kind}enter`, { ...entering, ...local });
    };
    sendAll('pointer');
    between?.();
    sendAll('mouse');
  }

  /** A disabled control gets pointer events, but no others. */
  #sendUnlessDisabled(target: Element, type: string, init: PointerEventInit): boolean {
    return isInDisabledControl(target) || this.#send(target, type, init);
  }

  /** Returns false if the page cancelled the event. */
  #send(target: Element, type: string, own: PointerEventInit): boolean {
    const { x, y } = this.#point;
    const buttons = own.buttons ?? (this.#held ? BUTTONS[this.#held.button].buttons : 0);
    const init = {
      ...uiEventInit(target),
      ...this.#modifiers,
      clientX: x,
      clientY: y,
      screenX: x + screenX,
      screenY: y + screenY,
      pointerId: POINTER_ID,
      pointerType: 'mouse',
      isPrimary: type.includes('pointer'),
      pressure: buttons && type.includes('pointer') ? 0.5 : 0,
      ...own,
      buttons,
    };
    const isMouseEvent = type.startsWith('mouse') || type === 'dblclick';
    const event = isMouseEvent
      ? new MouseEvent(type, { ...init, button: Math.max(own.button ?? 0, 0) })
      : new PointerEvent(type, init);
    // The constructor derives `which` from `button`, so old pages would take a move for a drag.
    if (isMouseEvent && !buttons && own.button === MOVE.button)
      Object.defineProperty(event, 'which', { value: 0 });
    return target.dispatchEvent(event);
  }
}
