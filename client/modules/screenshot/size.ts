// Chooses the size of a picture. A browser does not say how large a canvas may be, so sizes are tried.

import type { SnapdomPlugin } from '@zumer/snapdom';
import type { Size } from '../../../shared/pictures.js';
import { isSafari } from './engine.js';
import type { ShownPage } from './window.js';

/** The longest side that snapdom draws. */
const MAX_SIDE = isSafari ? 16_384 : 32_767;
/** The limits that browsers have for the pixels of a canvas. That of iOS 17 is 4096². */
const MAX_AREAS = [16_384 ** 2, 8192 ** 2, 4096 ** 2, 2048 ** 2];

export function scaled([width, height]: Size, factor: number, round = Math.round): Size {
  return [Math.max(1, round(width * factor)), Math.max(1, round(height * factor))];
}

/** The largest size of the same shape that the browser can draw, and whose sides are at most `maxSize`. */
export function fit(size: Size, maxSize: number): Size {
  const maxSide = Math.min(maxSize, MAX_SIDE);
  const [width, height] = scaled(size, Math.min(1, maxSide / Math.max(...size)));
  const candidates = MAX_AREAS.map((area) =>
    scaled([width, height], Math.min(1, Math.sqrt(area / (width * height))), Math.floor),
  );
  // Every browser can draw the last, which saves most pictures a try.
  return candidates.find((each) => each[0] * each[1] <= 2048 ** 2 || canDraw(each)) as Size;
}

/**
 * Shrinks the copy with CSS, and its SVG image with it. snapdom would scale only the image, which in Safari takes a
 * canvas of the full size or cuts the page off, and elsewhere leaves empty bands where the sides were rounded.
 */
export function shrinkPlugin({ root, area }: ShownPage, [width, height]: Size): SnapdomPlugin {
  const page = root.getBoundingClientRect();
  const origin = `${area.x - page.x}px ${area.y - page.y}px`;
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return {
    name: 'shrink',
    beforeRender({ clone }) {
      clone?.style.setProperty('transform-origin', origin);
      clone?.style.setProperty('transform', `scale(${width / area.width}, ${height / area.height})`);
    },
    afterRender(context) {
      const svg = context.svgString?.replace(/width=".*?viewBox=".*?"/, size) ?? '';
      context.dataURL = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
    },
  };
}

/** A canvas that is too large has no context, throws, or stays empty, depending on the browser. */
function canDraw([width, height]: Size): boolean {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  try {
    const context = canvas.getContext('2d');
    context?.fillRect(width - 1, height - 1, 1, 1);
    return Boolean(context?.getImageData(width - 1, height - 1, 1, 1).data[3]);
  } catch {
    return false;
  } finally {
    // Safari limits the memory of all canvases together, and frees one late unless it is emptied.
    canvas.width = canvas.height = 0;
  }
}
