// Finds the character at a point in a field, for a browser without `caretPositionFromPoint`.

import type { Point, TextField } from './dom.js';

const TEXT_STYLES =
  `font-family font-size font-stretch font-style font-weight line-height letter-spacing word-spacing
  tab-size text-align text-indent text-transform direction white-space overflow-wrap word-break
  padding-top padding-right padding-left`.split(/\s+/);

/** No script can measure the text inside a field, so this lays it out again in a hidden element. */
export function measureOffset(field: TextField, point: Point): number {
  const { ownerDocument, value } = field;
  const style = getComputedStyle(field);
  const isOneLine = field.localName === 'input';
  const copy = ownerDocument.createElement('div');
  copy.style.cssText = `all: initial; position: fixed; visibility: hidden; box-sizing: border-box; width: ${field.clientWidth}px`;
  for (const name of TEXT_STYLES) copy.style.setProperty(name, style.getPropertyValue(name));
  if (isOneLine) copy.style.whiteSpace = 'pre';
  const text = copy.appendChild(
    ownerDocument.createTextNode(field.type === 'password' ? '•'.repeat(value.length) : value),
  );
  ownerDocument.documentElement.append(copy);

  const [box, copyBox] = [field.getBoundingClientRect(), copy.getBoundingClientRect()];
  const x = point.x - box.left - field.clientLeft + field.scrollLeft + copyBox.left;
  const y = point.y - box.top - field.clientTop + field.scrollTop + copyBox.top;
  const range = ownerDocument.createRange();
  const isPastPoint = (index: number): boolean => {
    range.setStart(text, index);
    range.setEnd(text, index + 1);
    const rects = Array.from(range.getClientRects());
    // Where a line wraps, a character also has an empty box on the other line.
    const { left, top, width, height } = rects.find((rect) => rect.width) ?? rects[0] ?? copyBox;
    const lineHeight = parseFloat(style.lineHeight) || height;
    const distance = top + height / 2 - y;
    if (!isOneLine && Math.abs(distance) > lineHeight / 2) return distance > 0;
    return value[index] === '\n' || left + width / 2 > x === (style.direction === 'ltr');
  };

  let [low, high] = [0, value.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPastPoint(middle)) high = middle;
    else low = middle + 1;
  }
  copy.remove();
  return low;
}
