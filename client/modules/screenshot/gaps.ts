// Finds what the page shows and its finished copy lacks.

import type { Gap } from '../../../shared/pictures.js';
import { isSafari } from './engine.js';
import { boxOf } from './zoom.js';

export function isInPicture(element: Element, area: DOMRect): boolean {
  const { left, top, right, bottom, width, height } = boxOf(element);
  const overlaps = left < area.right && right > area.left && top < area.bottom && bottom > area.top;
  // A single pixel is there to track the user.
  return overlaps && width > 1 && height > 1 && getComputedStyle(element).visibility === 'visible';
}

/** `pairs` are copies with their originals, and `fontsCss` is the fonts that go into the picture. */
export function findGaps(page: Document, pairs: [HTMLElement, HTMLElement][], fontsCss: string): Gap[] {
  const missingFonts = fontsMissingFrom(fontsCss, page);
  return pairs.flatMap(([copy, original]): Gap[] => {
    const style = getComputedStyle(original);
    const { backgroundImage, fontFamily } = style;
    const found: Partial<Record<Gap, boolean>> = {
      frame: /^(embed|object)$/.test(original.localName) && copy.localName !== 'img',
      video:
        original.localName === 'video' && (original as HTMLVideoElement).videoWidth > 0 && !isEmbedded(copy),
      image:
        ((original as HTMLImageElement).naturalWidth > 0 && !isEmbedded(copy)) ||
        (/url\("(?!data:)/.test(backgroundImage) && !copy.style.backgroundImage.includes('data:')),
      font: hasText(copy) && fontFamily.split(',').some((family) => missingFonts.includes(plainName(family))),
      backdropFilter:
        isSafari &&
        ['', '-webkit-'].some((prefix) => style.getPropertyValue(`${prefix}backdrop-filter`).includes('(')),
    };
    return (Object.keys(found) as Gap[]).filter((gap) => found[gap]);
  });
}

function isEmbedded(image: HTMLElement): boolean {
  return image.parentNode !== null && image.getAttribute('src')?.startsWith('data:') === true;
}

function hasText({ childNodes, localName }: HTMLElement): boolean {
  return localName === 'input' || Array.from(childNodes).some((node) => node.nodeValue?.trim());
}

/** The families that the page has loaded, and whose bytes are not in `css`. */
function fontsMissingFrom(css: string, page: Document): string[] {
  const rules = css
    .split('@font-face')
    .filter((rule) => /url\(["']?data:/.test(rule) || !rule.includes('url('));
  const embedded = rules.map((rule) => plainName(/font-family:([^;}]*)/.exec(rule)?.[1] ?? ''));
  const loaded: string[] = [];
  page.fonts.forEach(({ status, family }) => status === 'loaded' && loaded.push(plainName(family)));
  return loaded.filter((family) => !embedded.includes(family));
}

function plainName(family: string): string {
  return family.replace(/["']/g, '').trim().toLowerCase();
}
