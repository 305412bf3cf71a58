// snapdom draws an element as a picture by itself. These corrections make its copy of `<html>` look like the page.

import type { SnapdomPlugin } from '@zumer/snapdom';
import type { Area } from './area.js';
import { keepFixedSize, restoreMargins, restoreSpacers, type Originals } from './layout.js';
import { liftTopLayer } from './top-layer.js';

const TRANSPARENT = /^(transparent|rgba\(0, 0, 0, 0\))$/;

export function pagePlugin(area: Area): SnapdomPlugin {
  return {
    name: 'page',
    beforeRender: ({ clone, nodeMap }) => {
      const root = clone as HTMLElement;
      // A float keeps its children's margins inside, as `<html>` does, and stays on the left in any direction.
      root.style.cssFloat = 'left';
      root.style.width = getComputedStyle(document.documentElement).width;
      for (const [{ style }, original] of nodeMap as Originals) {
        if (!style || style === root.style || !(original instanceof Element)) continue;
        restoreMargins(style, original);
        keepFixedSize(style, original);
        // snapdom gives it its outer size.
        if (original.localName === 'textarea') style.boxSizing = 'border-box';
      }
      restoreSpacers(root, nodeMap as Originals);
      liftTopLayer(root, nodeMap as Originals);
      spreadBackground(root, nodeMap as Originals, area);
    },
  };
}

/** The colour behind a page that has no background: white, or dark under a dark `color-scheme`. */
export function canvasColor(): string {
  const probe = document.createElement('div');
  probe.style.cssText = 'display: none !important; color: #fff; color: Canvas !important';
  document.documentElement.append(probe);
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** A browser paints the background of `<html>`, or else that of `<body>`, over the whole window. */
function spreadBackground(root: HTMLElement, originals: Originals, area: Area): void {
  const owner = [document.documentElement, document.body].find(hasBackground);
  const copy = owner && [...originals].find(([, original]) => original === owner)?.[0].style;
  if (!owner) return;

  const style = getComputedStyle(owner);
  const page = document.documentElement.getBoundingClientRect();
  // The image is laid out in this box, and repeats into borders that reach the edges of the area.
  const box = style.backgroundAttachment === 'fixed' ? new DOMRect(0, 0, innerWidth, innerHeight) : page;
  const [left, top] = [area.x - scrollX, area.y - scrollY];
  const borders = [
    box.top - top,
    left + area.width - box.right,
    top + area.height - box.bottom,
    box.left - left,
  ].map((width) => Math.max(0, Math.ceil(width)));

  const backdrop = document.createElement('div');
  backdrop.style.cssText = `all: initial; position: absolute; z-index: -2147483647;
    left: ${box.left - page.left - (borders[3] ?? 0)}px; top: ${box.top - page.top - (borders[0] ?? 0)}px;
    width: ${box.width}px; height: ${box.height}px; border: solid transparent; border-width: ${borders.join('px ')}px`;
  for (const name of ['color', 'position', 'size', 'repeat', 'blend-mode'])
    backdrop.style.setProperty(`background-${name}`, style.getPropertyValue(`background-${name}`));
  // The copy has the image's bytes in place of its address.
  backdrop.style.backgroundImage = (copy?.backgroundImage ? copy : style).backgroundImage;
  copy?.setProperty('background', 'none', 'important');
  root.prepend(backdrop);
}

function hasBackground(element: Element | null): boolean {
  const style = element && getComputedStyle(element);
  return style !== null && (style.backgroundImage !== 'none' || !TRANSPARENT.test(style.backgroundColor));
}
