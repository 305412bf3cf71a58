import { expect } from 'vitest';
import { rejection, test } from '../support/rig.js';
import { openTab } from '../tabs/fixtures.js';
import { colorAt, sizeOf } from './compare.js';

/** A page of this size, which is blue but for a red end. Safari draws a page with a shadow in two steps. */
const pageOf = (width: number, height: number) => `<style>html { scrollbar-width: none }</style>
  <body style="margin: 0; width: ${width}px"><div style="height: ${height - 500}px; background: #00f"></div>
  <div style="height: 500px; background: #f00; box-shadow: 0 0 1px #f00"></div>`;

/** As on iOS 17, where a larger canvas has no context. */
const LIMIT_CANVASES = `<script>
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (...args) {
    return this.width * this.height > 4096 ** 2 ? null : getContext.apply(this, args);
  };
</script>`;

function expectWhole(png: Buffer) {
  const [width, height] = sizeOf(png);
  expect([colorAt(png, 1, 1), colorAt(png, width - 2, height - 2)]).toEqual([
    [0, 0, 255],
    [255, 0, 0],
  ]);
}

test('maxSize scales a picture down, which the logger or onWarning is told', async ({ rig }) => {
  const { page, tab } = await openTab(rig, pageOf(600, 1200));
  await page.setViewport({ width: 600, height: 400 });
  expect(sizeOf(await tab.screenshot({ fullPage: true, maxSize: 1200 }))).toEqual([600, 1200]);
  expect(rig.logs).toEqual([]);

  expectWhole(await tab.screenshot({ fullPage: true, maxSize: 300 }));
  const warnings: string[] = [];
  const png = await tab
    .locator('body')
    .screenshot({ maxSize: 100, onWarning: (text) => warnings.push(text) });
  expect(sizeOf(png)).toEqual([50, 100]);
  expect(warnings).toEqual([expect.stringContaining('from 600×1200 to 50×100 pixels')]);
  expect(rig.logs).toEqual([
    'tabwire: screenshot(): The picture was scaled down from 600×1200 to 150×300 pixels, because a side may have at most 300.',
  ]);
  expect((await rejection(tab.screenshot({ maxSize: 0 }))).code).toBe('INVALID_OPTION');
});

test("a picture stays within the device's limits for a canvas, and says so", async ({ rig }) => {
  const { page, tab } = await openTab(rig, {
    '/': pageOf(600, 50_000),
    '/ios': LIMIT_CANVASES + pageOf(3000, 12_000),
  });
  await page.setViewport({ width: 600, height: 400 });
  expectWhole(await tab.screenshot({ fullPage: true }));
  await tab.goto('/ios');
  expectWhole(await tab.screenshot({ fullPage: true }));
  expect(rig.logs).toEqual([
    expect.stringMatching(/from 600×50000 to \d+×\d+ pixels, because the device's browser cannot/),
    expect.stringContaining("from 3000×12000 to 2048×8192 pixels, because the device's browser cannot"),
  ]);
});
