import { hasState } from '../input/dom.js';
import { capture } from '../input/events.js';

const SVG = 'http://www.w3.org/2000/svg';
/** What a page's modal dialog may set on everything around it. */
const DISABLING_ATTRIBUTES = ['inert', 'aria-hidden'];

interface LayerHooks {
  /** Called when the page may have covered or hidden the layer. It should show it again. */
  onCovered: () => void;
  /** Called when the host has been put into an element, before it is shown there. */
  onInserted?: () => void;
}

/** A piece of our UI in the browser's top layer, where whatever was shown last is on top. */
export class Layer {
  readonly #host: Element;
  readonly #surface: HTMLElement;
  readonly #onInserted: LayerHooks['onInserted'];
  readonly #cleanups: (() => void)[];
  #parent: Element | undefined;
  #wrapper: Element | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `surface` is a `<dialog>` or a manual popover in the shadow root of `host`. */
  constructor(host: Element, surface: HTMLElement, { onCovered, onInserted }: LayerHooks) {
    this.#host = host;
    this.#surface = surface;
    this.#onInserted = onInserted;
    // The page first gets to finish what it is opening or closing.
    const schedule = (): void => void (this.#timer ??= setTimeout(onCovered));
    this.#cleanups = [
      watchTopLayer(schedule),
      watchHiding(surface, schedule),
      watchDisabling(host, schedule),
    ];
  }

  /** The element that it was last put into. */
  get parent(): Element | undefined {
    return this.#parent;
  }

  /** Shows it above everything else, inside the first of `parents` that displays it. */
  show(parents: Element[]): void {
    for (const name of DISABLING_ATTRIBUTES) this.#host.removeAttribute(name);
    for (const parent of parents) {
      this.hide();
      this.#moveTo(parent);
      if (!this.#surface.isConnected) continue;
      if (this.#surface instanceof HTMLDialogElement) this.#surface.showModal();
      else (this.#surface as Partial<HTMLElement>).showPopover?.();
      if (isDisplayed(this.#surface)) break;
    }
    this.#cancelTimer();
  }

  /** Takes it out of the top layer. */
  hide(): void {
    if (this.#surface instanceof HTMLDialogElement) this.#surface.close();
    else if (hasState(this.#surface, ':popover-open')) this.#surface.hidePopover();
  }

  remove(): void {
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
    this.#cancelTimer();
    this.#host.remove();
    this.#wrapper?.remove();
  }

  #moveTo(parent: Element): void {
    this.#parent = parent;
    if ((this.#wrapper ?? this.#host).parentNode === parent) return;
    this.#wrapper?.remove();
    this.#wrapper = parent.namespaceURI === SVG ? wrapForSvg(this.#host) : undefined;
    parent.appendChild(this.#wrapper ?? this.#host);
    this.#onInserted?.();
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

/** SVG displays HTML only inside a `<foreignObject>` that has a size. */
function wrapForSvg(host: Element): Element {
  const wrapper = document.createElementNS(SVG, 'foreignObject');
  for (const name of ['width', 'height']) wrapper.setAttribute(name, '1');
  wrapper.append(host);
  return wrapper;
}

function isDisplayed(element: Element): boolean {
  return element.getClientRects().length > 0;
}

/** Calls `onChange` when the page may have opened a dialog, a popover or fullscreen. Returns a remover. */
function watchTopLayer(onChange: () => void): () => void {
  const observer = new MutationObserver((changes) => {
    if (changes.some(({ target }) => (target as Element).matches('dialog[open]'))) onChange();
  });
  observer.observe(document, { subtree: true, attributeFilter: ['open'] });

  // A dialog in a shadow root or without a `<dialog>` gives itself away only by taking the focus.
  const stop = capture(window, ['focusin', 'toggle', 'fullscreenchange'], (event) => {
    const isOurs = event
      .composedPath()
      .some((node) => (node as Partial<Element>).localName?.startsWith('tabwire-'));
    const isOtherToggle = event.type === 'toggle' && !hasState(event.target as Element, ':popover-open');
    if (!isOurs && !isOtherToggle) onChange();
  });
  return () => {
    observer.disconnect();
    stop();
  };
}

/** Calls `onHidden` when the page hides or removes what `surface` is in. Returns a remover. */
function watchHiding(surface: Element, onHidden: () => void): () => void {
  const observer = new ResizeObserver(() => {
    if (!isDisplayed(surface)) onHidden();
  });
  observer.observe(surface);
  return () => observer.disconnect();
}

/** Calls `onChange` when the page disables `host`. Returns a remover. */
function watchDisabling(host: Element, onChange: () => void): () => void {
  const observer = new MutationObserver(() => {
    if (DISABLING_ATTRIBUTES.some((name) => host.hasAttribute(name))) onChange();
  });
  observer.observe(host, { attributeFilter: DISABLING_ATTRIBUTES });
  return () => observer.disconnect();
}
