import { claimInput, hideFocusChange } from '../../client/modules/overlay/input.js';
import { Layer } from '../../client/modules/overlay/layer.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { focusFirst, focusedElement, h } from '../util/dom.js';
import { relay } from '../util/relay.js';
import { createShell, styleShell } from './shell.js';

/** Moves the focus to the notices, which Tab cannot do from inside a focus trap. */
const SHORTCUT = 'F8';

/** The container of the notices. */
export class Tray {
  readonly #list = h('section', {
    class: 'surface tray',
    popover: 'manual',
    'aria-label': 'Notifications',
    'aria-keyshortcuts': SHORTCUT,
  });
  readonly #shell = createShell('tabwire-notices', this.#list);
  readonly #layer: Layer;
  readonly #releaseInput: () => void;
  /** The element that had the focus before the shortcut was pressed. */
  #opener: HTMLElement | null = null;

  constructor(context: ModuleContext, onCovered: () => void) {
    this.#releaseInput = claimInput(context, {
      owns: (event) => event.composedPath().includes(this.#shell),
      handle: (event) => this.#onInput(event),
    });
    this.#layer = new Layer(this.#shell, this.#list, {
      onCovered,
      onInserted: () => styleShell(this.#shell),
    });
    addEventListener('keydown', this.#onPageKey);
  }

  get isEmpty(): boolean {
    return !this.#list.firstChild;
  }

  add(notice: HTMLElement): void {
    this.#list.append(notice);
  }

  delete(notice: HTMLElement): void {
    if (notice.contains(focusedElement())) this.#returnFocus();
    notice.remove();
  }

  /** Shows it on top, in one of these places. */
  show(places: Element[]): void {
    const focused = focusedElement();
    hideFocusChange(() => {
      this.#layer.show(places);
      if (this.#list.contains(focused)) focused?.focus();
    });
  }

  close(): void {
    removeEventListener('keydown', this.#onPageKey);
    this.#releaseInput();
    this.#layer.remove();
  }

  #onInput(event: Event): void {
    if (event.type === 'keydown' && (event as KeyboardEvent).key === 'Escape') {
      // By default the key would close the dialog that the tray is in.
      event.preventDefault();
      this.#returnFocus();
    }
    // A click on a button leaves the focus where the person is working.
    const target = event.composedPath()[0] as Element;
    if (event.type === 'mousedown' && target.localName === 'button') event.preventDefault();
    relay(event);
  }

  readonly #onPageKey = (event: KeyboardEvent): void => {
    if (event.key !== SHORTCUT || event.defaultPrevented) return;
    this.#opener = focusedElement();
    hideFocusChange(() => focusFirst(this.#list));
  };

  #returnFocus(): void {
    hideFocusChange(() => {
      focusedElement()?.blur();
      this.#opener?.focus({ preventScroll: true });
    });
    this.#opener = null;
  }
}
