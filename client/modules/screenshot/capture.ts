// Draws a part of the page with snapdom, which copies the DOM into an SVG image and has the browser paint that.

import { snapdom } from '@zumer/snapdom';
import { TabwireError } from '../../../shared/errors.js';
import type { Area } from './area.js';
import { canvasColor, pagePlugin } from './page-plugin.js';
import { checkPolicy } from './policy.js';

export async function capture(findArea: () => Area): Promise<Uint8Array> {
  await checkPolicy();
  const area = findArea();
  const canvas = await snapdom.toCanvas(document.documentElement, {
    clip: area,
    backgroundColor: canvasColor(),
    plugins: [pagePlugin(area)],
    // Its cache of styles does not notice a change that is made through the CSSOM.
    invalidate: true,
  });
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new TabwireError('TOO_LARGE', 'The browser cannot make a picture of this size.');
  return new Uint8Array(await png.arrayBuffer());
}
