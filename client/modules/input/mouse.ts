// The events of a mouse, in the order in which browsers send them.

import { dismissOutside, type Spot } from './dismiss.js';
import { distanceBetween, elementAt, focusedElement, pathOf, type Point } from './dom.js';
import { DRAG_START_PAUSE, DragAndDrop, draggableAround } from './drag-and-drop.js';
import type { Modifiers, Steps } from './events.js';
import { elementInFramesAt, isInPage, toFramePoint } from './frames.js';
import { isFirefox } from './platform.js';
import { MOVE, Pointer } from './pointer.js';
import { afterMouseDown, type Release } from './press-defaults.js';
import { isInDisabledControl } from './reach.js';
import type { InputState } from './state.js';

const BUTTONS = {
  left: { button: 0, buttons: 1 },
  middle: { button: 1, buttons: 4 },
  right: { button: 2, buttons: 2 },
};

export type Button = keyof typeof BUTTONS;

export interface ClickSettings {
  button?: Button | undefined;
  clickCount?: number | undefined;
  /** Milliseconds between the press and the release. */
  delay?: number | undefined;
}

/** A button that is down. */
interface Held {
  readonly button: Button;
  readonly clickCount: number;
  /** The element that was pressed, and all that enclosed it then. */
  readonly path: Element[];
  /** `ui.click` also takes an element that was never in the page, such as a link that is made to download a file. */
  readonly wasDetached: boolean;
  /** Where it was pressed, in the page's viewport. */
  readonly origin: Point;
  readonly spot: Spot;
  readonly focusedBefore: Element | null;
  /** A page that cancels `pointerdown` gets no `mousedown` or `mouseup`, and the focus stays. */
  sendsMouseEvents?: boolean;
  /** Whether drag and drop starts once the pointer has gone far enough. */
  mayDrag?: boolean;
  release?: Release;
}

/** Where a button has come up. */
interface Lifted {
  readonly hit: Element;
  readonly captor?: Element | undefined;
  /** The element that gets the release, and all that enclosed it before any handler could remove it. */
  readonly released: Element[];
}

/** The id of the real mouse. */
const POINTER_ID = isFirefox ? 0 : 1;
/** How many pixels a pressed mouse moves before drag and drop starts. */
const DRAG_THRESHOLD = 4;

/** A mouse that holds one button at a time. It takes points in the page's viewport, and reaches into frames. */
export class Mouse {
  readonly #state: InputState;
  readonly #modifiers: Modifiers;
  readonly #pointer: Pointer;
  readonly #only: Element | undefined;
  #held: Held | undefined;
  #drag: DragAndDrop | undefined;

  /** `modifiers` are those of a keyboard. With `only`, that element is under the pointer wherever that is. */
  constructor(state: InputState, modifiers: Modifiers = {}, only?: Element) {
    this.#state = state;
    this.#modifiers = modifiers;
    this.#only = only;
    this.#pointer = new Pointer({ id: POINTER_ID, type: 'mouse', modifiers, hovered: state.hovered });
  }

  /** If the move starts drag and drop, the page may rearrange itself. `aimAgain` then tells where it is to end. */
  *move(point: Point, aimAgain = (): Point => point): Steps {
    const pointer = this.#pointer;
    const held = this.#held;
    pointer.point = point;
    if (this.#drag) {
      yield* this.#drag.move(point);
      return;
    }

    const target = pointer.settleCapture(MOVE) ?? this.#hit(held);
    pointer.cross(target, MOVE);
    pointer.send(target, 'pointermove', MOVE);
    yield;
    if (held?.sendsMouseEvents !== false) pointer.send(target, 'mousemove', MOVE);
    yield;
    if (held) yield* this.#afterMoveWhileHeld(held, aimAgain);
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
      this.#pointer.endCapture(MOVE);
    }
  }

  *down(button: Button = 'left', clickCount = 1): Steps {
    const held = this.#hold(button, clickCount);
    this.#pointer.allowCapture(held.spot.target);
    held.sendsMouseEvents = this.#pointer.send(held.spot.target, 'pointerdown', BUTTONS[button]);
    yield;
    yield* this.#mouseDown(held);
    if (button === 'right') this.#pointer.send(this.#hit(), 'contextmenu', BUTTONS[button]);
  }

  *up(): Steps {
    const [pointer, held, drag] = [this.#pointer, this.#held, this.#drag];
    this.#held = this.#drag = undefined;
    pointer.buttons = 0;
    if (drag) yield* drag.drop();
    if (!held) return;

    const init = { button: BUTTONS[held.button].button };
    const captor = pointer.settleCapture(init);
    const hit = this.#hit(held);
    if (!captor && hit.ownerDocument !== held.spot.target.ownerDocument) pointer.cross(hit, init);
    const lifted = { hit, captor, released: pathOf(captor ?? hit) };
    pointer.send(captor ?? hit, 'pointerup', init);
    yield;
    yield* this.#mouseUp(held, lifted, init);
    if (captor) pointer.cross(this.#hit(), init);
  }

  /** Lets go of the button without a click or a drop. It does nothing if none is down. */
  cancel(): void {
    this.#drag?.cancel();
    if (this.#held) this.#pointer.cancel();
    this.#held = this.#drag = undefined;
  }

  /** The mouse events and the click that follow the tap of a finger, which has sent its own pointer events. */
  *followTap(finger: Pointer, sendsMouseEvents: boolean): Steps {
    const pointer = this.#pointer;
    pointer.point = finger.point;
    pointer.cross(this.#hit(), sendsMouseEvents ? MOVE : {}, ['mouse']);
    if (sendsMouseEvents) pointer.send(this.#hit(), 'mousemove', MOVE);
    yield;
    const held = Object.assign(this.#hold('left', 1), { sendsMouseEvents });
    yield* this.#mouseDown(held);
    this.#held = undefined;
    pointer.buttons = 0;
    const hit = this.#hit();
    yield* this.#mouseUp(
      held,
      { hit, released: pathOf(hit) },
      { pointerId: finger.id, pointerType: 'touch' },
    );
  }

  #hold(button: Button, clickCount: number): Held {
    const target = this.#hit();
    this.#pointer.buttons = BUTTONS[button].buttons;
    return (this.#held = {
      button,
      clickCount,
      path: pathOf(target),
      wasDetached: !target.isConnected,
      origin: this.#pointer.point,
      spot: this.#spotOn(target),
      focusedBefore: focusedElement(target.ownerDocument),
    });
  }

  *#mouseDown(held: Held): Steps {
    const { button, clickCount, path } = held;
    const init = { ...BUTTONS[button], detail: clickCount };
    if (!held.sendsMouseEvents || !this.#sendUnlessDisabled(this.#firstInPage(path), 'mousedown', init))
      return;
    yield;
    held.mayDrag = button === 'left';
    const spot = this.#spotOn(this.#firstInPage(path));
    const press = { ...spot, state: this.#state, button, clickCount, modifiers: this.#modifiers };
    held.release = yield* afterMouseDown(press);
  }

  *#afterMoveWhileHeld(held: Held, aimAgain: () => Point): Steps {
    const { point } = this.#pointer;
    const source = held.mayDrag ? draggableAround(this.#firstInPage(held.path)) : undefined;
    if (!source) {
      held.release?.afterMove?.(this.#spotOn(this.#hitBeside(held)));
    } else if (distanceBetween(held.origin, point) >= DRAG_THRESHOLD) {
      held.mayDrag = false;
      this.#drag = DragAndDrop.start(this.#state, source, held.origin, this.#modifiers);
      if (!this.#drag) return;
      this.#held = undefined;
      this.#pointer.cancel();
      yield DRAG_START_PAUSE;
      yield* this.#drag.move(aimAgain());
    }
  }

  *#mouseUp(held: Held, { hit, captor, released }: Lifted, init: PointerEventInit): Steps {
    const { button, clickCount, path, release } = held;
    const counted = { ...init, detail: clickCount };
    if (held.sendsMouseEvents) {
      const isOtherDocument = released[0]?.ownerDocument !== held.spot.target.ownerDocument;
      this.#sendUnlessDisabled(this.#firstInPage(released), 'mouseup', isOtherDocument ? init : counted);
    }
    yield;
    release?.afterMouseUp?.();
    this.#pointer.endCapture(init);
    if (button === 'left' && !held.wasDetached)
      dismissOutside(this.#state, [held.spot, this.#spotOn(hit)], held.focusedBefore);
    yield;

    // Without a capture, the click goes to the nearest element that holds both the press and the release.
    const common =
      held.wasDetached || path[0]?.isConnected ? path.find((each) => released.includes(each)) : undefined;
    const clicked = captor?.isConnected ? captor : common;
    if (!clicked) return;
    if (this.#sendUnlessDisabled(clicked, button === 'left' ? 'click' : 'auxclick', counted))
      release?.afterClick?.();
    yield;
    if (button === 'left' && clickCount === 2) this.#sendUnlessDisabled(clicked, 'dblclick', counted);
  }

  /** It is asked before each event, since the page may render between them. A press keeps the pointer in its frame. */
  #hit(held?: Held): Element {
    const outer = held ? this.#pressedDocument(held) : document;
    return this.#only ?? elementInFramesAt(this.#pointer.point, outer) ?? outer.documentElement;
  }

  /** The element under the pointer in the very document that was pressed. A selection stays in that one. */
  #hitBeside(held: Held): Element {
    const pressed = this.#pressedDocument(held);
    return elementAt(toFramePoint(this.#pointer.point, pressed), pressed) ?? pressed.documentElement;
  }

  #pressedDocument({ path }: Held): Document {
    return path.find(isInPage)?.ownerDocument ?? document;
  }

  #firstInPage(path: Element[]): Element {
    return path.find(isInPage) ?? this.#hit();
  }

  #spotOn(target: Element): Spot {
    return { target, point: toFramePoint(this.#pointer.point, target.ownerDocument) };
  }

  /** A disabled control gets pointer events, but no others. */
  #sendUnlessDisabled(target: Element, type: string, init: PointerEventInit): boolean {
    return isInDisabledControl(target) || this.#pointer.send(target, type, init);
  }
}
