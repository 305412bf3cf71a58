// snapdom lifts open dialogs and popovers above the page, but it does not find those in shadow trees.

import { hasState } from '../input/dom.js';
import type { Originals } from './layout.js';

/** Above those that snapdom has lifted. The order in the copy decides among them. */
const Z_INDEX = '2147483647';

/** Moves their copies to the end of `root`, where no ancestor clips them, each after its backdrop. */
export function liftTopLayer(root: HTMLElement, originals: Originals): void {
  for (const copy of Array.from(root.querySelectorAll<HTMLElement>('dialog, [popover]'))) {
    const original = originals.get(copy) as Element | undefined;
    if (!original || original.getRootNode() === document) continue;
    if (!hasState(original, ':modal') && !hasState(original, ':popover-open')) continue;

    const backdrop = document.createElement('div');
    const { backgroundColor } = getComputedStyle(original, '::backdrop');
    backdrop.style.cssText = `position: fixed; inset: 0; z-index: ${Z_INDEX}; background: ${backgroundColor}`;

    const page = document.documentElement.getBoundingClientRect();
    const { left, top } = original.getBoundingClientRect();
    Object.assign(copy.style, { left: `${left - page.left}px`, top: `${top - page.top}px`, zIndex: Z_INDEX });
    root.append(backdrop, copy);
  }
}
