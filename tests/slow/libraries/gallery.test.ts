// Screenshots of popular component libraries, beside the browser's own.

import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { expectAlike } from '../../pictures/compare.js';
import { test } from '../../support/rig.js';
import { openTab, type Pages } from '../../tabs/fixtures.js';

/** The parts that each program in gallery/ can show. */
const GALLERY = {
  mui: ['dialog', 'drawer', 'menu'],
  bootstrap: ['dialog', 'drawer', 'menu'],
  radix: ['dialog', 'select', 'menu'],
  shoelace: ['dialog', 'drawer', 'menu'],
};

async function pagesOf(library: string): Promise<Pages> {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, 'gallery', `${library}.jsx`)],
    outdir: 'unwritten',
    bundle: true,
    minify: true,
    jsx: 'automatic',
    write: false,
  });
  const serve = (extension: string, type: string): RequestListener => {
    const file = outputFiles.find(({ path }) => path.endsWith(extension));
    return (_, response) => response.writeHead(200, { 'content-type': type }).end(file?.text);
  };
  return {
    '/': `<link rel="stylesheet" href="/app.css"><style>* { scrollbar-width: none; caret-color: transparent }</style>
      <main></main><script src="/app.js"></script>`,
    '/app.css': serve('.css', 'text/css'),
    '/app.js': serve('.js', 'text/javascript; charset=utf-8'),
  };
}

/** The browser's own screenshot, once it has stopped changing. */
async function stillScreenshot(page: Page): Promise<Uint8Array> {
  let latest: Uint8Array = new Uint8Array();
  const change = async () => Buffer.compare(latest, (latest = await page.screenshot()));
  await expect.poll(change, { interval: 300 }).toBe(0);
  return latest;
}

test.for(Object.entries(GALLERY))('%s', { timeout: 240_000 }, async ([library, parts], { rig }) => {
  rig.useFullBrowser();
  const { page, site, tab } = await openTab(rig, await pagesOf(library));
  await page.setViewport({ width: 640, height: 480 });
  for (const part of parts)
    for (const scroll of part === 'dialog' || library === 'mui' ? [0, 450] : [450]) {
      await tab.goto(`${site}/?${part}${scroll}`);
      await page.evaluate(`scrollTo({ top: ${scroll}, behavior: 'instant' }); void show('${part}')`);
      const theirs = await stillScreenshot(page);
      expectAlike(`${library} ${part} at ${scroll}`, await tab.screenshot(), theirs);
    }
  expect(rig.logs).toEqual([]);
});
