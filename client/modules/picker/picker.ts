import type { ModuleContext } from '../../../shared/page-module.js';
import { claimInput } from '../overlay/input.js';
import { Highlight, box } from './highlight.js';
import { disableFrames, isInside, nextTarget, targetAt } from './targets.js';

/** The page does not hear these. The wheel and the events that scripts send still reach it. */
const OWNED = /^(key|pointer|mouse|touch)|click|contextmenu|dragstart/;
/** The browser does not act on these either. It needs the others to scroll, and for its own shortcuts. */
const CANCELLED = /mouse(down|up)|click|contextmenu|touchend|dragstart|key(press|up)/;
const STEPS: Record<string, 1 | -1> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/**
 * Lets a person choose an element. It reads the input on the window and never takes the focus, so it works above a
 * modal dialog or a focus trap, and leaves them as they are.
 */
export class Picker {
  /** The chosen element, or `undefined` if there is none. */
  readonly result: Promise<Element | undefined>;

  readonly #highlight = new Highlight();
  readonly #cancelButton = box('padding: 10px 14px; border-radius: 6px; background: #454b54', 'Cancel');
  readonly #cleanups: (() => void)[];
  #resolve!: (element: Element | undefined) => void;
  #isPressed = false;

  constructor(context: ModuleContext, message: string) {
    this.result = new Promise((resolve) => (this.#resolve = resolve));
    this.#highlight.surface.append(this.#createBanner(message));
    this.#cleanups = [
      () => this.#highlight.remove(),
      disableFrames(),
      claimInput(context, {
        owns: (event) => event.isTrusted && OWNED.test(event.type),
        handle: (event) => this.#onInput(event),
      }),
    ];
  }

  finish(element: Element | undefined): void {
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
    this.#resolve(element);
  }

  #createBanner(message: string): HTMLElement {
    const text = box(
      'max-height: 30vh; overflow: hidden; overflow-wrap: anywhere; font-weight: 600',
      message,
    );
    text.dir = 'auto';
    const hint = matchMedia('(pointer: coarse)').matches
      ? 'Tap it. You can scroll first.'
      : 'Click it, or use Tab and Enter. Esc cancels.';
    const texts = box('min-width: 0');
    texts.append(text, box('font-size: 12px; color: #c9ced6', hint));

    const banner =
      box(`position: absolute; left: 50%; bottom: 16px; transform: translateX(-50%); display: flex;
      align-items: flex-end; gap: 16px; box-sizing: border-box; width: max-content; max-width: calc(100% - 24px);
      padding: 8px 8px 8px 16px; border-radius: 10px; background: #20242a; box-shadow: 0 0 0 1px #6b727c`);
    banner.setAttribute('role', 'alert');
    banner.append(texts, this.#cancelButton);
    return banner;
  }

  #onInput(event: Event): void {
    if (event.cancelable && CANCELLED.test(event.type)) event.preventDefault();
    if (event.type === 'keydown') this.#onKeyDown(event as KeyboardEvent);
    else if (event.type.startsWith('pointer')) this.#onPointer(event as PointerEvent);
  }

  #onPointer(event: PointerEvent): void {
    const { type, button } = event;
    const point = { x: event.clientX, y: event.clientY };
    // The button is found by its place, because a modal dialog makes all that is outside it inert.
    const target = (): Element | undefined =>
      isInside(point, this.#cancelButton) ? undefined : targetAt(point);

    if (type === 'pointermove') this.#highlight.show(target());
    else if (type === 'pointerdown' && button === 0) {
      this.#isPressed = true;
      this.#highlight.show(target());
      // This aims the click at our own element, which is gone by then. No listener of the page can hear it.
      if (event.pointerType === 'mouse') this.#highlight.surface.setPointerCapture(event.pointerId);
    } else if (type === 'pointercancel') {
      // The touch has turned into a scroll.
      this.#isPressed = false;
      this.#highlight.show(undefined);
    } else if (type === 'pointerup' && this.#isPressed) this.finish(target());
  }

  #onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    // The browser's own shortcuts, and the keys that scroll by a page, keep working.
    if (event.ctrlKey || event.metaKey || event.altKey || /^(F\d+|Page(Up|Down))$/.test(key)) return;
    event.preventDefault();

    const current = this.#highlight.element;
    const step = key === 'Tab' ? (shiftKey ? -1 : 1) : STEPS[key];
    if (key === 'Escape') this.finish(undefined);
    else if ((key === 'Enter' || key === ' ') && current?.isConnected) this.finish(current);
    else if (step) {
      const next = nextTarget(current, step);
      next?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
      this.#highlight.show(next);
    }
  }
}
