// Dialogs and notices above the page's own modal UI.

import type { Page } from 'puppeteer';
import { describe, expect } from 'vitest';
import { ui } from 'tabwire';
import { middleOf, pickBy, pickByMouse } from '../../pictures/picking.js';
import { isChromium } from '../../support/browser.js';
import { deferred } from '../../support/rig.js';
import { isSlowTier } from '../../support/tier.js';
import { openPage, test } from '../fixtures.js';
import { FULLSCREEN, HOLDERS, openHolderPage, openTheirs, reach } from '../holders.js';

const click = async (page: Page, selector: string) => page.mouse.click(...(await reach(page, selector)));

/** Checks that the page's dialog is open, has the focus and nothing of ours, and takes keys. */
async function expectUndisturbed(page: Page) {
  await page.keyboard.type('x');
  const state = `[hasFocus(), find('#field')?.value.slice(-1), find('tabwire-dialog, tabwire-notices')]`;
  expect(await page.evaluate(state)).toEqual([true, 'x', null]);
  await page.keyboard.press('Backspace');
}

describe.for(Object.entries(HOLDERS).slice(0, isSlowTier ? undefined : 2))('above %s', ([name, pages]) => {
  test('dialogs and notices work by mouse and keys, and disturb nothing', async ({ rig }) => {
    const { page, session } = await openHolderPage(rig, pages);
    await openTheirs(page);

    const confirmed = session.run(ui.confirm, 'Long. '.repeat(600));
    await page.mouse.move(...(await reach(page, '.body')));
    await page.mouse.wheel({ deltaY: 200 });
    await expect.poll(() => page.$eval('pierce/.body', (body) => body.scrollTop)).toBeGreaterThan(0);
    await page.mouse.click(3, 3);
    await click(page, '.primary');
    expect(await confirmed).toBe(true);
    await expectUndisturbed(page);

    const prompted = session.run(ui.prompt, 'Name?');
    await reach(page, '.primary');
    await page.keyboard.type('Ada');
    for (const key of ['Tab', 'Enter'] as const) await page.keyboard.press(key);
    expect(await prompted).toBe('Ada');
    await expectUndisturbed(page);

    const dismissed = session.run(ui.confirm, 'Sure?');
    await reach(page, '.primary');
    await page.keyboard.press('Escape');
    expect(await dismissed).toBe(false);
    await expectUndisturbed(page);

    const byMouse = () => click(page, '[aria-label=Cancel]');
    const byKeys = async () => {
      await reach(page, '[aria-label=Cancel]');
      for (const key of ['F8', 'Escape', 'F8', 'Enter'] as const) await page.keyboard.press(key);
    };
    for (const cancel of [byMouse, byKeys]) {
      const cancelled = deferred();
      await session.run((onCancel) => void ui.local.progress('Working', { onCancel }), cancelled.resolve);
      await cancel();
      await cancelled.promise;
      await expectUndisturbed(page);
    }
  });

  // That trap hears our input first, and it cannot take the focus from our dialog, by which we would notice it.
  test.skipIf(name === 'a trap on the window')(
    'they stay on top while the page opens and closes its own',
    async ({ rig }) => {
      const { page, session } = await openHolderPage(rig, pages);
      await session.run(() => void ui.local.notify('Kept', { duration: Infinity }));
      await openTheirs(page);
      await reach(page, '.notice');
      await page.evaluate('void closeTheirs()');
      await page.waitForFunction('!isOpen()');
      await reach(page, '.notice');

      const answer = session.run(ui.prompt, 'Name?');
      await reach(page, '.primary');
      await page.keyboard.type('A');
      for (const [change, isOpen, key] of [
        ['document.querySelector("#open").click()', 'isOpen()', 'd'],
        ['void closeTheirs()', '!isOpen()', 'a'],
      ]) {
        await page.evaluate(change);
        await page.waitForFunction(isOpen);
        // Ours is raised in the task after the frame that shows the change.
        await page.evaluate(
          'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))',
        );
        await reach(page, '.primary');
        await page.keyboard.type(key);
      }
      await click(page, '[aria-label=Close]');
      await click(page, '.primary');
      expect(await answer).toBe('Ada');
    },
  );

  test('the picker works by mouse and keys, and disturbs nothing', async ({ rig }) => {
    const {
      page,
      session: { tab },
    } = await openHolderPage(rig, pages);
    await openTheirs(page);
    expect(String(await pickByMouse(tab, page, '#field'))).toContain('field');
    expect(await pickBy(tab, page, () => page.keyboard.press('Escape'))).toBe(null);
    await expectUndisturbed(page);
  });

  // Puppeteer emulates a touch screen only in Chromium.
  test.runIf(isChromium)('they work by touch', async ({ rig }) => {
    const { page, session } = await openHolderPage(rig, pages, { hasTouch: true });
    await openTheirs(page);

    const field = await middleOf(session.tab, '#field');
    expect(String(await pickBy(session.tab, page, () => page.touchscreen.tap(...field)))).toContain('field');
    await expectUndisturbed(page);

    const cancelled = deferred();
    await session.run((onCancel) => void ui.local.progress('Working', { onCancel }), cancelled.resolve);
    await page.touchscreen.tap(...(await reach(page, '[aria-label=Cancel]')));
    await cancelled.promise;
    await expectUndisturbed(page);

    const confirmed = session.run(ui.confirm, 'Long. '.repeat(600));
    const [x, y] = await reach(page, '.body');
    const finger = await page.touchscreen.touchStart(x, y);
    for (const distance of [30, 60, 90]) await finger.move(x, y - distance);
    await finger.end();
    await expect.poll(() => page.$eval('pierce/.body', (body) => body.scrollTop)).toBeGreaterThan(0);
    // A tap only stops the scrolling, for as long as that goes on.
    const button = await reach(page, '.primary');
    await expect
      .poll(async () => (await page.$('pierce/.primary')) && page.touchscreen.tap(...button), {
        interval: 500,
      })
      .toBe(null);
    expect(await confirmed).toBe(true);
    await expectUndisturbed(page);
  });
});

test('a notice and a dialog work above an element in fullscreen', async ({ rig }) => {
  const { page, session } = await openHolderPage(rig, FULLSCREEN);
  await session.run(() => void ui.local.notify('Before', { duration: Infinity }));
  await openTheirs(page);
  await click(page, '[aria-label=Close]');
  const confirmed = session.run(ui.confirm, 'Sure?');
  await click(page, '.primary');
  expect(await confirmed).toBe(true);
  await expectUndisturbed(page);
  expect(await page.evaluate('document.fullscreenElement?.id')).toBe('theirs');
});

test.runIf(isChromium)("a tap that picks a dialog's button does not press it", async ({ rig }) => {
  const { page, session } = await openHolderPage(rig, HOLDERS['a popover'], { hasTouch: true });
  const confirmed = session.run(ui.confirm, 'Sure?');
  const button = await reach(page, '.primary');
  expect(String(await pickBy(session.tab, page, () => page.touchscreen.tap(...button)))).toContain('OK');
  await page.keyboard.press('Escape');
  expect(await confirmed).toBe(false);
});

test('a drag that began in the page ends there, also over a notice', async ({ rig }) => {
  const { page, session } = await openPage(
    rig,
    `<script>onmouseup = () => (document.title = 'Dropped')</script>`,
  );
  await session.run(() => void ui.local.notify('In the way', { duration: Infinity }));
  await page.mouse.move(50, 200);
  await page.mouse.down();
  await page.mouse.move(...(await reach(page, '.notice')));
  await page.mouse.up();
  expect(await page.title()).toBe('Dropped');
});

test('a dialog and a notice have their style from the moment that they are shown', async ({ session }) => {
  const widths = await session.run(() => {
    const widthOf = (host: string) =>
      document.querySelector(host)!.shadowRoot!.querySelector<HTMLElement>('.surface')!.offsetWidth;
    void ui.local.notify('Saved', { duration: Infinity });
    const ofNotice = widthOf('tabwire-notices');
    void ui.local.confirm('Sure?');
    return [ofNotice, widthOf('tabwire-dialog')];
  });
  expect(widths).toEqual([340, 440]);
});

test('a notice is as tall as its text', async ({ session, page }) => {
  await session.run(() => void ui.local.notify('Saved', { duration: Infinity }));
  expect(await page.$eval('pierce/.tray', (tray) => tray.clientHeight)).toBeLessThan(60);
});

test.for([
  [
    'an SVG',
    'image/svg+xml',
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><script xmlns="http://www.w3.org/1999/xhtml" src="AGENT"/></svg>',
  ],
  ['an XML', 'application/xml', '<feed><script xmlns="http://www.w3.org/1999/xhtml" src="AGENT"/></feed>'],
])(
  'a dialog and a notice work in %s document, and leave nothing there',
  async ([, type, text], { rig, hub }) => {
    const site = await rig.site(text.replace('AGENT', `${hub.url}/j`), { 'content-type': type });
    const { page, session } = await rig.open(hub, site);
    await session.run(() => void ui.local.notify('Hello', { duration: Infinity }));
    await click(page, '[aria-label=Close]');

    const answer = session.run(ui.prompt, 'Name?');
    await reach(page, '.primary');
    await page.keyboard.type('Ada');
    await click(page, '.primary');
    expect(await answer).toBe('Ada');
    expect(await page.evaluate('document.querySelectorAll("*").length')).toBe(2);
  },
);

test('a dialog shows in a page that has hidden its body', async ({ rig, hub }) => {
  const site = await rig.site(`<script src="${hub.url}/j"></script><body style="display: none">`);
  const { page, session } = await rig.open(hub, site);
  const confirmed = session.run(ui.confirm, 'Sure?');
  const button = session.tab.getByRole('button', { name: 'OK' });
  await button.waitFor();
  const { x, y } = (await button.boundingBox())!;
  await page.mouse.click(x + 5, y + 5);
  expect(await confirmed).toBe(true);
});
