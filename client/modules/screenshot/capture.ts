// Draws a part of the page with snapdom, which copies the DOM into an SVG image and has the browser paint that.

import { snapdom } from '@zumer/snapdom';
import { TabwireError } from '../../../shared/errors.js';
import type { Picture } from '../../../shared/pictures.js';
import type { Area } from './area.js';
import { canvasColor, pagePlugin } from './page-plugin.js';
import { checkPolicy } from './policy.js';
import { fit, scaled, shrinkPlugin } from './size.js';

export async function capture(findArea: () => Area, maxSize: number): Promise<Picture> {
  await checkPolicy();
  const area = findArea();
  const fullSize = scaled([area.width, area.height], devicePixelRatio);
  const [width, height] = fit(fullSize, maxSize);
  const isShrunk = width < area.width || height < area.height;
  const canvas = await snapdom.toCanvas(document.documentElement, {
    clip: area,
    width,
    height,
    dpr: 1,
    backgroundColor: canvasColor(),
    plugins: [pagePlugin(area), ...(isShrunk ? [shrinkPlugin(area, [width, height])] : [])],
    // Its cache of styles does not notice a change that is made through the CSSOM.
    invalidate: true,
  });
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new TabwireError('TOO_LARGE', 'The browser cannot make a picture of this size.');
  return { png: new Uint8Array(await png.arrayBuffer()), fullSize };
}
