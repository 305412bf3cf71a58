// Draws over the page without taking part in it: it takes no input and no focus, and no style of the page reaches it.

import { describe } from '../locators/describe.js';
import { Layer } from '../overlay/layer.js';

const LABEL_HEIGHT = 22;

/** Makes a `<div>`. Styles that are set through the CSSOM are allowed under any Content Security Policy. */
export function box(style: string, text = ''): HTMLElement {
  const element = document.createElementNS('http://www.w3.org/1999/xhtml', 'div');
  element.style.cssText = style;
  element.textContent = text;
  return element;
}

/** A frame around one element at a time, with its name and size. It follows the element until it is removed. */
export class Highlight {
  /** Covers the viewport, above all of the page. */
  readonly surface = box(`all: initial; position: fixed; inset: 0; z-index: 2147483647; overflow: hidden;
    pointer-events: none; font: 14px/1.4 system-ui, sans-serif; color: #fff; direction: ltr`);

  readonly #host = box('display: contents !important');
  readonly #frame = box(`position: absolute; display: none; box-sizing: border-box;
    border: 2px solid #1a73e8; background: rgba(26, 115, 232, 0.2); box-shadow: 0 0 0 1px #fff`);
  readonly #label = box(`position: absolute; display: none; padding: 0 6px; border-radius: 3px;
    background: #1558b0; font: 12px/${LABEL_HEIGHT}px ui-monospace, monospace; white-space: nowrap`);
  readonly #layer = new Layer(this.#host, this.surface, { onCovered: () => this.#raise() });
  #element: Element | undefined;
  #nextFrame = 0;

  constructor() {
    this.surface.setAttribute('popover', 'manual');
    this.surface.append(this.#frame, this.#label);
    // Locators, snapshots and screenshots do not see into a closed root.
    this.#host.attachShadow({ mode: 'closed' }).append(this.surface);
    this.#raise();
  }

  get element(): Element | undefined {
    return this.#element;
  }

  show(element: Element | undefined): void {
    if (element === this.#element) return;
    this.#element = element;
    this.#draw();
  }

  remove(): void {
    cancelAnimationFrame(this.#nextFrame);
    this.#layer.remove();
  }

  #raise(): void {
    // Outside the body, it changes nothing for the page's `:last-child` rules.
    this.#layer.show([document.documentElement]);
  }

  #draw(): void {
    cancelAnimationFrame(this.#nextFrame);
    const element = this.#element;
    const [frame, label] = [this.#frame, this.#label];
    frame.style.display = label.style.display = element?.isConnected ? 'block' : 'none';
    if (!element) return;

    const { left, top, bottom, width, height } = element.getBoundingClientRect();
    Object.assign(frame.style, { left: px(left), top: px(top), width: px(width), height: px(height) });
    label.textContent = `${describe(element)} ${Math.round(width)}×${Math.round(height)}`;
    const labelTop = top > LABEL_HEIGHT + 2 ? top - LABEL_HEIGHT - 2 : bottom + 2;
    label.style.top = px(Math.max(0, Math.min(labelTop, innerHeight - LABEL_HEIGHT)));
    label.style.left = px(Math.max(0, Math.min(left, innerWidth - label.offsetWidth)));
    this.#nextFrame = requestAnimationFrame(() => this.#draw());
  }
}

function px(length: number): string {
  return `${length}px`;
}
