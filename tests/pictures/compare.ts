import { PNG } from 'pngjs';

const decode = (png: Uint8Array) => PNG.sync.read(Buffer.from(png));

/** The width and the height of a PNG. */
export function sizeOf(png: Uint8Array): [number, number] {
  const { width, height } = decode(png);
  return [width, height];
}

/** The red, green and blue of one pixel. */
export function colorAt(png: Uint8Array, x: number, y: number): number[] {
  const { width, data } = decode(png);
  const at = (y * width + x) * 4;
  return [...data.subarray(at, at + 3)];
}

/** The share of the pixels that clearly differ between two pictures of one size. */
export function difference(...pngs: [Uint8Array, Uint8Array]): number {
  const [a, b] = pngs.map((png) => decode(png).data);
  let different = 0;
  for (let at = 0; at < a.length; at += 4)
    if ([0, 1, 2, 3].some((channel) => Math.abs(a[at + channel] - b[at + channel]) > 40)) different++;
  return different / (a.length / 4);
}
