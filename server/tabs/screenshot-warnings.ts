// Says how a screenshot differs from the screen. The words are ours, so a front end can show them as they are.

import type { Picture, Size } from '../../shared/pictures.js';
import { wholeNumber } from '../util/checks.js';

/** `picture` is what the page has sent, and `size` is that of its PNG. */
export function warningsAbout(
  picture: Partial<Record<keyof Picture, unknown>>,
  size: Size,
  maxSize: number,
): string[] {
  const [width = 0, height = 0] = Array.isArray(picture.fullSize) ? picture.fullSize.map(wholeNumber) : [];
  if (width <= size[0] && height <= size[1]) return [];
  const reason = size.includes(maxSize)
    ? `a side may have at most ${maxSize}`
    : "the device's browser cannot draw it at full size";
  return [
    `The picture was scaled down from ${width}×${height} to ${size.join('×')} pixels, because ${reason}.`,
  ];
}
