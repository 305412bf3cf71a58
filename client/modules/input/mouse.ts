// The events of a mouse, in the order in which browsers send them.

import { isInDisabledControl, pathOf, type Point } from './dom.js';
import { selectAtPoint } from './editing.js';
import { uiEventInit, type Modifiers, type Steps } from './events.js';
import { focusByPointer, withFocusEvents } from './focus.js';
import type { InputState } from './state.js';

/** Where the pointer is, and which keys are held. */
export interface Pointer {
  point: Point;
  /** The element under the pointer. It is asked for before each event, since the page may render between them. */
  target: () => Element;
  modifiers?: Modifiers;
}

export interface ClickSettings {
  button?: keyof typeof BUTTONS | undefined;
  clickCount?: number | undefined;
  /** Milliseconds between the press and the release. */
  delay?: number | undefined;
}

const BUTTONS = {
  left: { button: 0, buttons: 1 },
  middle: { button: 1, buttons: 4 },
  right: { button: 2, buttons: 2 },
};

/** The id of the real mouse. `setPointerCapture` throws for an id that the browser does not know. */
const POINTER_ID = 'mozInnerScreenX' in window ? 0 : 1;

/** Moves the pointer from the element that it was over to its target. */
export function* move(state: InputState, pointer: Pointer): Steps {
  const target = pointer.target();
  const before = state.hovered.filter((element) => element.isConnected);
  const after = pathOf(target);
  const previous = before[0];
  const left = before.filter((element) => !after.includes(element));
  const entered = after.filter((element) => !before.includes(element)).reverse();
  state.hovered = after;

  for (const kind of ['pointer', 'mouse']) {
    if (previous === target) break;
    const init = { button: kind === 'pointer' ? -1 : 0 };
    const leaving = { ...init, relatedTarget: target };
    const entering = { ...init, relatedTarget: previous ?? null };
    const local = { bubbles: false, cancelable: false, composed: false };
    if (previous) send(previous, `${kind}out`, pointer, leaving);
    for (const element of left) send(element, `${kind}leave`, pointer, { ...leaving, ...local });
    send(target, `${kind}over`, pointer, entering);
    for (const element of entered) send(element, `${kind}enter`, pointer, { ...entering, ...local });
  }
  send(target, 'pointermove', pointer, { button: -1 });
  send(target, 'mousemove', pointer, {});
  yield;
}

/** Presses and releases a button where the pointer is. */
export function* click(state: InputState, pointer: Pointer, settings: ClickSettings = {}): Steps {
  const { clickCount = 1, delay } = settings;
  for (let count = 1; count <= clickCount; count++) {
    if (count > 1) yield delay;
    yield* clickOnce(state, pointer, settings, count);
  }
}

function* clickOnce(state: InputState, pointer: Pointer, settings: ClickSettings, detail: number): Steps {
  const { button: name = 'left', delay } = settings;
  const down = BUTTONS[name];
  const up = { ...down, buttons: 0 };
  /** A disabled control gets pointer events, but none of these. */
  const sendUnlessDisabled = (target: Element, type: string, init: PointerEventInit): boolean => {
    let proceed = true;
    if (isInDisabledControl(target)) return proceed;
    withFocusEvents(state, target.ownerDocument, () => (proceed = send(target, type, pointer, init)));
    return proceed;
  };

  const pressed = pathOf(pointer.target());
  // `ui.click` also takes an element that was never in the page, such as a link that is made to download a file.
  const wasDetached = !pressed[0]?.isConnected;
  const connected = (path: Element[]): Element => path.find((each) => each.isConnected) ?? pointer.target();
  // A page that cancels `pointerdown` gets no `mousedown` or `mouseup`, and the focus stays.
  const sendsMouseEvents = send(connected(pressed), 'pointerdown', pointer, { ...down, pressure: 0.5 });
  yield;
  if (sendsMouseEvents && sendUnlessDisabled(connected(pressed), 'mousedown', { ...down, detail })) {
    yield;
    focusByPointer(state, connected(pressed));
    selectAtPoint(connected(pressed), pointer.point, detail);
  }
  if (name === 'right') send(pointer.target(), 'contextmenu', pointer, down);
  yield delay;

  const released = pathOf(pointer.target());
  send(connected(released), 'pointerup', pointer, up);
  yield;
  if (sendsMouseEvents) sendUnlessDisabled(connected(released), 'mouseup', { ...up, detail });
  yield;

  // The click goes to the nearest element that holds both the press and the release.
  const clicked = (wasDetached || pressed[0]?.isConnected) && pressed.find((each) => released.includes(each));
  if (!clicked) return;
  sendUnlessDisabled(clicked, name === 'left' ? 'click' : 'auxclick', { ...up, detail });
  yield;
  if (name === 'left' && detail === 2) sendUnlessDisabled(clicked, 'dblclick', { ...up, detail });
}

/** Returns false if the page cancelled the event. */
function send(target: Element, type: string, { point, modifiers }: Pointer, own: PointerEventInit): boolean {
  const init = {
    ...uiEventInit(target),
    ...modifiers,
    clientX: point.x,
    clientY: point.y,
    screenX: point.x + screenX,
    screenY: point.y + screenY,
    pointerId: POINTER_ID,
    pointerType: 'mouse',
    isPrimary: type.startsWith('pointer'),
    ...own,
  };
  const isMouseEvent = type.startsWith('mouse') || type === 'dblclick';
  const event = isMouseEvent ? new MouseEvent(type, init) : new PointerEvent(type, init);
  // The constructor derives `which` from `button`, so old pages would take a move for a drag.
  if (own.buttons === undefined && isMouseEvent) Object.defineProperty(event, 'which', { value: 0 });
  return target.dispatchEvent(event);
}
