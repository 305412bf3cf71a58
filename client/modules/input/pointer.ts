// What a mouse and a finger have in common: their pointer and mouse events, entering and leaving, and the capture.

import { pathOf, type Point } from './dom.js';
import { dispatch, uiEventInit, type Modifiers } from './events.js';
import { isInPage, pathThroughFrames, toFramePoint } from './frames.js';
import { PointerCapture } from './pointer-capture.js';

/** No button goes down or comes up. */
export const MOVE = { button: -1 };

/** For pointer events and for mouse events, the element that was entered last and all that enclose it. */
export type Hovered = Record<'pointer' | 'mouse', Element[]>;
type Family = keyof Hovered;

interface PointerOptions {
  readonly id: number;
  readonly type: 'mouse' | 'touch';
  /** Those of a keyboard. They are read for each event. */
  readonly modifiers: Modifiers;
  readonly hovered: Hovered;
}

/** Where an event at a point of the page is, as the listeners of `target` see it. */
export function placeInit(point: Point, target: Element): MouseEventInit {
  const { x, y } = toFramePoint(point, target.ownerDocument);
  return { clientX: x, clientY: y, screenX: point.x + screenX, screenY: point.y + screenY };
}

export class Pointer {
  readonly id: number;
  /** In the page's viewport. */
  point: Point = { x: 0, y: 0 };
  /** The buttons that are down, as in `MouseEvent.buttons`. */
  buttons = 0;

  readonly #options: PointerOptions;
  #capture: PointerCapture | undefined;
  /** The element that was last told that it has the capture. */
  #captor: Element | undefined;

  constructor(options: PointerOptions) {
    this.id = options.id;
    this.#options = options;
  }

  /** Lets the document of a pressed element capture the pointer. A finger starts out captured by that element. */
  allowCapture(pressed: Element): void {
    const initial = this.#options.type === 'touch' ? pressed : undefined;
    this.#capture = new PointerCapture(pressed.ownerDocument, this.id, initial);
  }

  /** A change of the capture takes effect just before the pointer's next event. Returns the element that has it. */
  settleCapture(init: PointerEventInit): Element | undefined {
    const target = this.#capture?.target;
    if (target === this.#captor) return target;
    this.#loseCapture(init);
    this.#captor = target;
    const announce = (): void => {
      if (target) this.send(target, 'gotpointercapture', { ...init, cancelable: false });
    };
    if (target) this.cross(target, init, undefined, announce);
    return target;
  }

  endCapture(init: PointerEventInit): void {
    this.#capture?.end();
    this.#capture = undefined;
    this.#loseCapture(init);
  }

  /** Tells the page that the browser has taken the pointer over, to scroll or to drag and drop. */
  cancel(): void {
    const init = { clientX: 0, clientY: 0, screenX: 0, screenY: 0, view: null };
    const target = this.#options.hovered.pointer.find(isInPage);
    this.buttons = 0;
    if (target) this.send(target, 'pointercancel', { ...init, cancelable: false });
    this.leave(init);
  }

  /** Takes the pointer off the page. Until it has left, the page may still release it without an error. */
  leave(init: PointerEventInit): void {
    this.#capture?.release();
    this.#loseCapture(init);
    this.cross(undefined, init, ['pointer']);
    this.endCapture(init);
  }

  /**
   * Takes the pointer from the element that it was over to `target`, or off the page. Each document hears only of its
   * own elements, of which a frame is one. `between` runs after the pointer events in the target's document.
   */
  cross(
    target: Element | undefined,
    init: PointerEventInit,
    families: Family[] = this.#options.type === 'touch' ? ['pointer'] : ['pointer', 'mouse'],
    between?: () => void,
  ): void {
    const { hovered, type } = this.#options;
    const after = !target ? [] : type === 'touch' ? pathOf(target) : pathThroughFrames(target);
    const crossings = families.map((family) => ({ family, before: hovered[family].filter(isInPage) }));
    for (const family of families) hovered[family] = after;

    const documentsOf = (path: Element[]): Document[] => path.map(({ ownerDocument }) => ownerDocument);
    const entered = documentsOf(after).reverse();
    const left = documentsOf(crossings.flatMap(({ before }) => before)).filter(
      (each) => !entered.includes(each),
    );
    for (const page of new Set([...left, ...entered])) {
      const within = (path: Element[]): Element[] => path.filter((each) => each.ownerDocument === page);
      for (const { family, before } of crossings) {
        this.#crossWithin(family, within(before), within(after), init);
        if (family === 'pointer' && page === target?.ownerDocument) between?.();
      }
    }
  }

  /** Returns false if the page cancelled the event. */
  send(target: Element, type: string, own: PointerEventInit): boolean {
    const { id, type: pointerType, modifiers } = this.#options;
    const buttons = own.buttons ?? this.buttons;
    const isPrimary = type.includes('pointer');
    const isTouching = pointerType === 'touch' && buttons > 0;
    const init = {
      ...uiEventInit(target),
      ...modifiers,
      ...placeInit(this.point, target),
      pointerId: id,
      pointerType,
      isPrimary,
      pressure: !buttons || !isPrimary ? 0 : isTouching ? 1 : 0.5,
      ...(isTouching && { width: 2, height: 2 }),
      ...own,
      buttons,
    };
    if (!type.startsWith('mouse') && type !== 'dblclick') return dispatch(target, PointerEvent, type, init);

    // The constructor derives `which` from `button`, so old pages would take a move for a drag.
    const fields = !buttons && own.button === MOVE.button ? { which: 0 } : {};
    return dispatch(target, MouseEvent, type, { ...init, button: Math.max(own.button ?? 0, 0) }, fields);
  }

  #loseCapture(init: PointerEventInit): void {
    const captor = this.#captor;
    this.#captor = undefined;
    if (!captor) return;
    const receiver = captor.isConnected ? captor : captor.ownerDocument.documentElement;
    this.send(receiver, 'lostpointercapture', { ...init, cancelable: false });
  }

  #crossWithin(family: Family, before: Element[], after: Element[], init: PointerEventInit): void {
    const [from, to] = [before[0], after[0]];
    if (from === to) return;
    const leaving = { ...init, relatedTarget: to ?? null };
    const entering = { ...init, relatedTarget: from ?? null };
    const local = { bubbles: false, cancelable: false, composed: false };
    if (from) this.send(from, `${family}out`, leaving);
    for (const element of before.filter((each) => !after.includes(each)))
      this.send(element, `${family}leave`, { ...leaving, ...local });
    if (to) this.send(to, `${family}over`, entering);
    for (const element of after.filter((each) => !before.includes(each)).reverse())
      this.send(element, `${family}enter`, { ...entering, ...local });
  }
}
