// The `touchstart`, `touchmove`, `touchend` and `touchcancel` of one finger, also in a browser that has no touch.

import { windowOf, type Point } from './dom.js';
import { classFor, dispatch, uiEventInit, type Modifiers } from './events.js';
import { placeInit } from './pointer.js';

type TouchType = 'touchstart' | 'touchmove' | 'touchend' | 'touchcancel';

/** `target` is where the finger came down. Returns false if the page cancelled the event. */
export function sendTouch(
  target: Element,
  type: TouchType,
  point: Point,
  own: Modifiers & { cancelable: boolean },
): boolean {
  const { clientX = 0, clientY = 0, screenX, screenY } = placeInit(point, target);
  const { scrollX = 0, scrollY = 0 } = windowOf(target.ownerDocument) ?? {};
  const place = { clientX, clientY, screenX, screenY, pageX: clientX + scrollX, pageY: clientY + scrollY };
  const touch = { identifier: 0, target, ...place, radiusX: 1, radiusY: 1, rotationAngle: 0, force: 1 };
  const isDown = type === 'touchstart' || type === 'touchmove';
  const listsOf = <T, List>(finger: T, toList: (fingers: T[]) => List): Record<string, List> => ({
    touches: toList(isDown ? [finger] : []),
    targetTouches: toList(isDown ? [finger] : []),
    changedTouches: toList([finger]),
  });

  const init = { ...uiEventInit(target), ...own };
  if (succeeds(() => new TouchEvent(type, { touches: [new Touch(touch)] }))) {
    const lists = listsOf(new (classFor(target, Touch))(touch), (fingers) => fingers);
    return dispatch(target, TouchEvent, type, { ...init, ...lists });
  }
  // Firefox and Safari on a desktop lack both classes, and Safari on iOS may refuse to construct a `Touch`.
  const lists = listsOf(touch, (fingers) =>
    Object.assign(fingers, { item: (index: number) => fingers[index] ?? null }),
  );
  const fields = { altKey: false, ctrlKey: false, metaKey: false, shiftKey: false, ...own, ...lists };
  const Class = succeeds(() => new TouchEvent(type)) ? TouchEvent : UIEvent;
  return withTouchEventClass(target, () => dispatch(target, Class, type, init, fields));
}

/** Handlers ask `event instanceof TouchEvent`, so a window that lacks the class has a stand-in while they run. */
function withTouchEventClass<T>(target: Element, work: () => T): T {
  const view = windowOf(target.ownerDocument);
  if (!view || 'TouchEvent' in view) return work();
  const value = { [Symbol.hasInstance]: (event: unknown) => 'changedTouches' in Object(event) };
  Reflect.defineProperty(view, 'TouchEvent', { value, configurable: true });
  try {
    return work();
  } finally {
    Reflect.deleteProperty(view, 'TouchEvent');
  }
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
