import type { Page } from 'puppeteer';

/** The width and the height of a PNG. */
export function sizeOf(png: Uint8Array): [number, number] {
  const view = new DataView(png.buffer, png.byteOffset);
  return [view.getUint32(16), view.getUint32(20)];
}

/** The share of the pixels that clearly differ between two pictures of one size. `page` decodes them. */
export async function difference(page: Page, ...pngs: [Uint8Array, Uint8Array]): Promise<number> {
  const texts = pngs.map((png) => Buffer.from(png).toString('base64'));
  return page.evaluate(async (texts) => {
    const pixels: Uint8ClampedArray[] = [];
    for (const text of texts) {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      context.drawImage(image, 0, 0);
      pixels.push(context.getImageData(0, 0, image.width, image.height).data);
    }
    const [a, b] = pixels as [Uint8ClampedArray, Uint8ClampedArray];
    let different = 0;
    for (let at = 0; at < a.length; at += 4)
      if ([0, 1, 2, 3].some((channel) => Math.abs(a[at + channel]! - b[at + channel]!) > 40)) different++;
    return different / (a.length / 4);
  }, texts);
}
