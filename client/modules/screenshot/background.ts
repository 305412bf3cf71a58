// A browser paints the background of `<html>`, or else that of `<body>`, over the whole window.

import { boxOf } from './zoom.js';
import { createBox, px, type Originals } from './copies.js';
import { overhang, type ShownPage } from './window.js';

const TRANSPARENT = /^(transparent|rgba\(0, 0, 0, 0\))$/;

/** Moves that background to a box of its own, behind all else in `page`. */
export function spreadBackground(page: HTMLElement, originals: Originals, shown: ShownPage): void {
  const { root, viewport, area, origin } = shown;
  const owner = [root, root.ownerDocument.body].find(hasBackground);
  if (!owner) return;

  const copy = [...originals].find(([, original]) => original === owner)?.[0].style;
  const style = getComputedStyle(owner);
  // The image is laid out in this box, and repeats into borders that reach the edges of the area.
  const box = style.backgroundAttachment === 'fixed' ? viewport : boxOf(root);
  const { top, right, bottom, left } = overhang(area, box);
  const backdrop = createBox(`position: absolute; z-index: -2147483647;
    left: ${px(box.x - left - origin.x)}; top: ${px(box.y - top - origin.y)};
    width: ${px(box.width)}; height: ${px(box.height)};
    border: solid transparent; border-width: ${[top, right, bottom, left].map(px).join(' ')}`);
  for (const name of ['color', 'position', 'size', 'repeat', 'blend-mode'])
    backdrop.style.setProperty(`background-${name}`, style.getPropertyValue(`background-${name}`));
  // The copy has the image's bytes in place of its address.
  backdrop.style.backgroundImage = (copy?.backgroundImage ? copy : style).backgroundImage;
  copy?.setProperty('background', 'none', 'important');
  page.prepend(backdrop);
}

function hasBackground(element: Element | null): boolean {
  const style = element && getComputedStyle(element);
  return style !== null && (style.backgroundImage !== 'none' || !TRANSPARENT.test(style.backgroundColor));
}
