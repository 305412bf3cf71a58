import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { summary } from '../../records/fixtures.js';
import { test, type Rig } from '../../support/rig.js';
import { Program } from './program.js';

/** Starts the example, and opens a page that throws while it loads, after another such page with another label. */
async function start(rig: Rig) {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-report-'));
  rig.after(() => rmSync(folder, { recursive: true }));
  const program = new Program(['debug-tab.ts', 'checkout', folder]);
  rig.after(() => program.stop());
  const hubUrl = await program.url();

  const open = async (label: string) => {
    const tag = `<script src="${hubUrl}/j" data-label="${label}"></script>`;
    return rig.page(
      await rig.site(`<title>${label}</title>${tag}<script>throw new Error('${label}')</script>`),
    );
  };
  await open('other');
  const page = await open('checkout');
  await expect.poll(() => program.stdout).toContain('press Enter');

  const finish = async () => {
    program.type('');
    expect(await program.ended).toBe(0);
    return JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  };
  return { page, folder, finish };
}

test('reports the records and the picture of the chosen tab only, through a reload', async ({ rig }) => {
  const { page, folder, finish } = await start(rig);
  // A call that is answered shows that the hub has the page's session, and what it sent before.
  const roundTrip = `tabwire.call('nothing').catch(() => {})`;
  await page.evaluate(roundTrip);
  await page.reload();
  await page.evaluate(roundTrip);

  const report = await finish();
  expect(report.page).toMatchObject({ url: page.url(), title: 'checkout', scrollsSideways: false });
  expect(report.records.map(summary)).toEqual(['to /', 'Error: checkout', 'to /', 'Error: checkout']);
  const { width, pixelRatio } = report.page.viewport;
  expect(readFileSync(join(folder, 'screenshot.png')).readUInt32BE(16)).toBe(width * pixelRatio);
  expect(readdirSync(folder).sort()).toEqual(['report.json', 'screenshot.png']);
});
