import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { ui } from 'tabwire';
import { deferred, rejection } from '../../support/rig.js';
import { test } from '../fixtures.js';

const shown = (page: Page) => page.$$eval('pierce/.notice', (all) => all.map((notice) => notice.textContent));

test('a notice is text, and goes by itself, by its remover or by its button', async ({ page, inTab }) => {
  await inTab(() => ui.notify('<b>Failed</b>', { type: 'error' }));
  const remove = await inTab(() => ui.notify('Kept', { duration: Infinity }));
  const count = await inTab(() =>
    ui.notify('Brief', { duration: 50 }).then(() => page.$$('pierce/[role=alert]')),
  );
  expect(count).toHaveLength(1);
  await expect.poll(() => shown(page)).toEqual(['<b>Failed</b>', 'Kept']);

  await remove();
  expect(await shown(page)).toEqual(['<b>Failed</b>']);
  await page.click('pierce/[aria-label=Close]');
  expect(await page.$('tabwire-notices')).toBe(null);
});

test('a progress bar starts unknown, and shows what it is told', async ({ page, inTab }) => {
  const value = () => page.$eval('pierce/[role=progressbar]', (bar) => bar.getAttribute('aria-valuenow'));
  const bar = await inTab(() => ui.progress('Importing'));
  expect([await shown(page), await value()]).toEqual([['Importing'], null]);

  await bar.update(0.425, 'Row 17');
  expect([await shown(page), await value()]).toEqual([['Row 1743%'], '43']);
  for (const [fraction, expected] of [
    [7, '100'],
    [0 / 0, null],
    [0, '0'],
    [null, null],
  ] as const) {
    await bar.update(fraction);
    expect(await value()).toBe(expected);
  }
  await bar.close();
  await bar.update(1);
  expect(await shown(page)).toEqual([]);
});

test('a notice can be worked above a dialog, and outlives it', async ({ session, page, person, inTab }) => {
  const cancelled = deferred();
  await inTab(() => ui.notify('Before', { duration: Infinity }));
  const { answer } = await person.sees(session, () => ui.alert('Open'));
  await inTab(() => ui.progress('During', { onCancel: cancelled.resolve }));

  await page.click('pierce/[aria-label=Cancel]');
  await cancelled.promise;
  await page.keyboard.press('Escape');
  await answer;
  expect(await shown(page)).toEqual(['Before']);
  expect(await page.$eval('pierce/.tray', (tray) => tray.matches(':popover-open'))).toBe(true);
});

test('an unknown type of notice is an error', async ({ session }) => {
  const error = await rejection(session.run(ui.notify, 'Hello', { type: 'fatal' as any }));
  expect(error.message).toContain('must be info, success, warning or error');
});
