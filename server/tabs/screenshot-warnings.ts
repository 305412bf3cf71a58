// Says how a screenshot differs from the screen. The words are ours, so a front end can show them as they are.

import type { Gap, Picture, Size } from '../../shared/pictures.js';
import { wholeNumber } from '../util/checks.js';

const GAPS: Record<Gap, string> = {
  frame: 'A frame of another origin, or an embedded document, is missing from the picture.',
  image: 'An image is missing from the picture, because the page may not fetch it, or it has failed to load.',
  font: 'Some text has another font in the picture. Its own was made with new FontFace(), or the page may not fetch it.',
  video: 'A video of another origin is missing from the picture.',
  canvas: 'A canvas is missing from the picture, because it has pixels of another origin.',
  emptyCanvas:
    'A canvas is empty in the picture. If the screen shows something there, create its WebGL context with preserveDrawingBuffer: true.',
  backdropFilter: 'The picture lacks the effect of a backdrop-filter, which Safari cannot draw into it.',
};

/** `picture` is what the page has sent, and `size` is that of its PNG. */
export function warningsAbout(
  picture: Partial<Record<keyof Picture, unknown>>,
  size: Size,
  maxSize: number,
): string[] {
  const gaps: unknown[] = Array.isArray(picture.gaps) ? picture.gaps : [];
  const missing = Object.entries(GAPS).flatMap(([gap, text]) => (gaps.includes(gap) ? [text] : []));
  return [...scaling(picture.fullSize, size, maxSize), ...missing];
}

function scaling(fullSize: unknown, size: Size, maxSize: number): string[] {
  const [width = 0, height = 0] = Array.isArray(fullSize) ? fullSize.map(wholeNumber) : [];
  if (width <= size[0] && height <= size[1]) return [];
  const reason = size.includes(maxSize)
    ? `a side may have at most ${maxSize}`
    : "the device's browser cannot draw it at full size";
  return [
    `The picture was scaled down from ${width}×${height} to ${size.join('×')} pixels, because ${reason}.`,
  ];
}
