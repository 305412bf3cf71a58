import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { expect } from 'vitest';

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

/** Expects the same size, and fewer different pixels than `limit`. If they differ, both are saved to be looked at. */
export function expectAlike(name: string, ours: Uint8Array, theirs: Uint8Array, limit = 0.01): void {
  const share = String(sizeOf(ours)) === String(sizeOf(theirs)) ? difference(ours, theirs) : 1;
  const path = join(tmpdir(), 'tabwire-pictures', name.replace(/\W+/g, '-'));
  if (share >= limit) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.ours.png`, ours);
    writeFileSync(`${path}.theirs.png`, theirs);
  }
  expect.soft(share, `${name}, see ${path}.*.png`).toBeLessThan(limit);
}
