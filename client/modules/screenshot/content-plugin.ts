// Draws canvases and frames, and notes which of the page's content is missing from the copy.

import type { SnapdomPlugin } from '@zumer/snapdom';
import type { Gap } from '../../../shared/pictures.js';
import { readCanvas } from './canvas.js';
import { copyStyle, originalsOf } from './copies.js';
import { findGaps, isInPicture } from './gaps.js';
import { createImage } from './stand-ins.js';
import type { ShownPage } from './window.js';

type DrawFrame = (frame: Window) => Promise<HTMLCanvasElement>;

export function contentPlugin(
  { root, area }: ShownPage,
  drawFrame: DrawFrame,
  gaps: Set<Gap>,
): SnapdomPlugin {
  const copyCanvas = async (canvas: HTMLCanvasElement): Promise<Node> => {
    const { url, gap } = await readCanvas(canvas);
    if (gap && isInPicture(canvas, area)) gaps.add(gap);
    return imageFor(canvas, url);
  };

  // snapdom would restyle the frame's own page, and draw it without the corrections.
  const copyFrame = async (frame: HTMLIFrameElement): Promise<Node | undefined> => {
    if (!isInPicture(frame, area)) return imageFor(frame);
    const page = frame.contentDocument;
    if (!page?.defaultView) {
      gaps.add('frame');
      return undefined;
    }
    if (page.body as HTMLElement | null)
      return imageFor(frame, (await drawFrame(page.defaultView)).toDataURL());
    // A document without a body is an SVG file.
    const image = imageFor(frame, page.URL);
    Object.assign(image.style, { objectFit: 'none', objectPosition: '0 0' });
    return image;
  };

  return {
    name: 'content',

    resolveNode(element) {
      if (element.localName === 'canvas') return copyCanvas(element as HTMLCanvasElement);
      return element.localName === 'iframe' || (element as HTMLObjectElement).contentDocument
        ? copyFrame(element as HTMLIFrameElement)
        : undefined;
    },

    beforeRender(context) {
      const embeddedFonts = context.fontsCSS ?? '';
      const shown = [...originalsOf(context)].filter(([, original]) => isInPicture(original, area));
      for (const gap of findGaps(root.ownerDocument, shown, embeddedFonts)) gaps.add(gap);
    },
  };
}

const EMPTY_IMAGE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>";

function imageFor(element: Element, url = EMPTY_IMAGE): HTMLImageElement {
  const image = createImage();
  copyStyle(getComputedStyle(element), image.style);
  image.src = url;
  return image;
}
