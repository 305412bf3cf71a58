// What the corrections to snapdom's copy have in common.

import type { CaptureContext } from '@zumer/snapdom';

/** The original of each element of the copy. */
export type Originals = Map<HTMLElement, HTMLElement>;

export function originalsOf({ nodeMap }: CaptureContext): Originals {
  return nodeMap as Originals;
}

export function px(length: number): string {
  return `${length}px`;
}

/** An empty block with only this style. No rule of the page or of snapdom applies to it. */
export function createBox(style: string): HTMLElement {
  const box = document.createElement('div');
  box.style.cssText = `all: unset; display: block; direction: inherit; ${style}`;
  return box;
}

/** Copies computed properties, by default all, which makes an element look like one of another kind. */
export function copyStyle(
  from: CSSStyleDeclaration,
  to: CSSStyleDeclaration,
  names = Array.from(from),
): void {
  // A logical property, such as `inline-size`, would compete with later changes to its physical twin.
  for (const name of names)
    if (!/^--|^animation|(^|-)(block|inline)(-|$)/.test(name))
      to.setProperty(name, from.getPropertyValue(name));
}
