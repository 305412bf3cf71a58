// The page module behind `.inspect`: what a person would look up about an element in the browser's own tools.

import { isPassword } from './elements.js';
import { elementAt, pathOf } from './input/dom.js';
import { describe } from './locators/describe.js';
import { Highlight } from './picker/highlight.js';
import { cut } from './preview.js';
import { viewport } from './screenshot/area.js';

const HIGHLIGHT_TIME = 3000;
const MAX_CHILDREN = 10;
const MAX_TEXT_LENGTH = 120;

/** The styles that explain most layouts. */
const STYLES = `display position top right bottom left z-index float box-sizing min-width max-width min-height max-height
  margin padding border-width overflow flex-direction flex-wrap justify-content align-items gap grid-template-columns
  flex-grow flex-shrink flex-basis transform opacity visibility pointer-events
  color background-color background-image font-family font-size font-weight line-height text-align white-space`;
/** The values that say nothing, unless a style has its own in `UNREMARKABLE_FOR`. */
const UNREMARKABLE = /^(|auto|none|normal|static|visible|start|row|0|0px|content-box|rgba\(0, 0, 0, 0\))$/;
const UNREMARKABLE_FOR: Record<string, RegExp> = {
  display: /^$/,
  opacity: /^1$/,
  'flex-shrink': /^1$/,
  'flex-wrap': /^nowrap$/,
  'font-weight': /^400$/,
  'pointer-events': /^auto$/,
};

export default function createElementReport(): { report: (element: Element) => string } {
  return {
    report: (element) => {
      element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
      const text = [boxLines(element), markupLines(element), styleLines(element)]
        .map((lines) => lines.join('\n'))
        .join('\n\n');

      const highlight = new Highlight();
      highlight.show(element);
      setTimeout(() => highlight.remove(), HIGHLIGHT_TIME);
      return text;
    },
  };
}

function boxLines(element: Element): string[] {
  if (!element.getClientRects().length) {
    const hidden = pathOf(element).findLast((each) => getComputedStyle(each).display === 'none');
    return [`${describe(element)} has no box${hidden ? `: ${describe(hidden)} has display: none` : ''}`];
  }

  const { x, y, width, height } = element.getBoundingClientRect();
  const { clientWidth, clientHeight, scrollWidth, scrollHeight } = element;
  const seen = viewport();
  const place = `at ${round(x)}, ${round(y)} in a viewport of ${size(seen.width, seen.height)}`;
  const lines = [`${describe(element)} is ${size(width, height)} ${place}`];

  // An inline element has no client size, but Firefox gives it a scroll size.
  if (clientWidth && (scrollWidth > clientWidth || scrollHeight > clientHeight))
    lines.push(`Its content overflows: ${size(scrollWidth, scrollHeight)}`);
  const topmost = elementAt({ x: x + width / 2, y: y + height / 2 });
  if (topmost && !pathOf(topmost).includes(element) && !pathOf(element).includes(topmost))
    lines.push(`Its middle is covered by ${describe(topmost)}`);
  return lines;
}

/** The element's markup, one level deep. */
function markupLines(element: Element): string[] {
  const children = Array.from(element.childNodes).flatMap((node) => {
    if (node.nodeType === Node.TEXT_NODE) return shorten(node.nodeValue ?? '') || [];
    if (node.nodeType !== Node.ELEMENT_NODE) return [];
    const child = node as Element;
    return startTag(child) + (child.childElementCount ? '…' : shorten(child.textContent)) + endTag(child);
  });
  if (!element.childElementCount) return [startTag(element) + children.join('') + endTag(element)];

  const shown = children.slice(0, MAX_CHILDREN);
  if (children.length > MAX_CHILDREN) shown.push(`… ${children.length - MAX_CHILDREN} more`);
  return [startTag(element), ...shown.map((line) => `  ${line}`), endTag(element)];
}

function startTag(element: Element): string {
  const attributes = Array.from(element.attributes, ({ name, value }) => {
    // React copies what is typed into the attribute.
    const shown = name === 'value' && value && isPassword(element) ? '••••••••' : shorten(value);
    return shown ? ` ${name}="${shown}"` : ` ${name}`;
  });
  return `<${element.localName}${attributes.join('')}>`;
}

/** Nothing for an element such as `<input>`, which has no end tag. */
function endTag({ localName }: Element): string {
  return /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/.test(localName)
    ? ''
    : `</${localName}>`;
}

function styleLines(element: Element): string[] {
  const style = getComputedStyle(element);
  return STYLES.split(/\s+/).flatMap((name) => {
    const value = style.getPropertyValue(name);
    return (UNREMARKABLE_FOR[name] ?? UNREMARKABLE).test(value) ? [] : `${name}: ${shorten(value)}`;
  });
}

function shorten(text: string): string {
  return cut(text.replace(/\s+/g, ' ').trim(), MAX_TEXT_LENGTH);
}

function size(width: number, height: number): string {
  return `${round(width)}×${round(height)}`;
}

function round(length: number): number {
  return Math.round(length * 10) / 10;
}
