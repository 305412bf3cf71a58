import { inspect } from 'node:util';
import type { KeyInput, Page } from 'puppeteer';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { ui } from 'tabwire';
import { isWebKit } from '../support/browser.js';
import { rejection, test } from '../support/rig.js';
import { openTab } from '../tabs/fixtures.js';
import { isPickerShown, middleOf, pickBy, pickByMouse } from './picking.js';

const SPY = `<script>
  heard = [];
  for (const type of ['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'touchstart', 'touchend', 'keydown', 'keyup', 'focusin'])
    document.addEventListener(type, () => heard.push(type), true);
  document.addEventListener('click', () => heard.push('click'), true);
  addEventListener('click', () => heard.push('first click'), true);
</script>`;

const press =
  (page: Page, ...keys: KeyInput[]) =>
  async () => {
    for (const key of keys) await page.keyboard.press(key);
  };

test('a click gives the locator that a person would write, and the page does not get it', async ({ rig }) => {
  const { page, tab } = await openTab(
    rig,
    `${SPY}<button><b class="a">Pay</b></button> <button>Pay later</button> <a class="b" href="/gone">Help</a>
    <label>Gift <input class="c" type="checkbox"></label> <button class="d" disabled>Undo</button>
    <select class="e" aria-label="Size"><option>S</select> <span class="f" data-testid="total">4.50</span>
    <ul><li id="tea">Tea <button>Add</button><li id="jam">Jam <button class="g">Add</button></ul>
    <div><i>same</i> <i>same</i></div> <span class="h">It's "free"</span>
    <div><template shadowrootmode="open"><button class="i">Inner</button></template></div>
    <iframe class="j" title="Map" srcdoc="<button>Zoom</button>"></iframe>
    <table><tr><td class="k" style="padding-right: 300px"><input type="password" value="secret"><tr><th class="l">Price</table>
    <style>.m::before { content: "★" / "Star" }</style><button class="m"></button>`,
  );
  const expected = {
    '.a': "getByRole('button', { name: 'Pay', exact: true })",
    '.b': "getByRole('link', { name: 'Help' })",
    '.c': "getByRole('checkbox', { name: 'Gift' })",
    '.d': "getByRole('button', { name: 'Undo' })",
    '.e': "getByRole('combobox', { name: 'Size' })",
    '.f': "getByTestId('total')",
    '.g': "locator('button.g')",
    '#tea button': "locator('#tea').getByRole('button', { name: 'Add' })",
    'i + i': "getByText('same').nth(1)",
    '.h': 'getByText(`It\'s "free"`)',
    '.i': "getByRole('button', { name: 'Inner' })",
    '.j': "getByTitle('Map')",
    '.k': "getByRole('cell')",
    '.l': "getByRole('columnheader', { name: 'Price' })",
    '.m': "getByRole('button', { name: 'Star' })",
  };
  for (const [selector, code] of Object.entries(expected)) {
    const picked = await pickByMouse(tab, page, selector);
    expect.soft(inspect(picked)).toBe(code);
    expect(await picked!.count()).toBe(1);
  }
  // In WebKit, a capturing listener that the window had before the picker's hears the click.
  const heard = (await page.evaluate('heard')) as string[];
  expect(heard.filter((type) => !isWebKit || type !== 'first click')).toEqual([]);
  expect(await tab.locator('.c').isChecked()).toBe(false);
  expect(await isPickerShown(page)).toBe(false);

  await page.click('.c');
  expect(await tab.locator('.c').isChecked()).toBe(true);
});

test.skipIf(isWebKit)('a tap picks, and the page can be scrolled first', async ({ rig }) => {
  const { page, tab } = await openTab(
    rig,
    `<div id="list" style="height: 200px; overflow: auto"><p style="height: 2000px"></div>
    <input type="checkbox" aria-label="Gift" style="width: 40px; height: 40px">${SPY}`,
  );
  const point = await middleOf(tab, 'input');
  const picked = await pickBy(tab, page, async () => {
    await page.mouse.move(100, 100);
    await page.mouse.wheel({ deltaY: 300 });
    await expect.poll(() => page.evaluate('list.scrollTop')).toBeGreaterThan(0);
    await page.touchscreen.tap(...point);
  });
  expect(String(picked)).toBe("getByRole('checkbox', { name: 'Gift' })");
  expect(await picked!.isChecked()).toBe(false);
  expect(await page.evaluate('heard')).toEqual([]);
});

test("it works above the page's modal dialog and popover, which stay open", async ({ rig }) => {
  const { page, tab } = await openTab(
    rig,
    `<button>Behind</button>
    <dialog><h2>Sure?</h2><form method="dialog"><button id="yes">Yes</button><button>No</button></form>
      <div popover style="inset: 0 auto auto 0; margin: 0"><button id="more">More</button></div></dialog>
    <script>document.querySelector('dialog').showModal(); document.querySelector('[popover]').showPopover()</script>`,
  );
  const state = () =>
    page.evaluate(`[document.querySelectorAll(':modal, :popover-open').length, document.activeElement.id]`);
  expect(String(await pickByMouse(tab, page, '#more'))).toContain('More');
  expect(String(await pickBy(tab, page, press(page, 'Tab', 'Tab', 'Enter')))).toContain('No');
  // From the focused button back to the heading, and then around within the dialog.
  expect(String(await pickBy(tab, page, press(page, 'Tab', 'ArrowUp', 'ArrowUp', ' ')))).toContain('More');
  expect(await pickBy(tab, page, press(page, 'Escape'))).toBe(null);
  expect(await state()).toEqual([2, 'yes']);

  // The Cancel button ends the banner, whose width depends on the fonts. A long message fills the window.
  const cancelled = tab.pick('Long '.repeat(50));
  await expect.poll(() => isPickerShown(page)).toBe(true);
  const { width, height } = page.viewport()!;
  await page.mouse.click(width - 45, height - 44);
  expect(await cancelled).toBe(null);
  expect(await page.$(':modal')).not.toBe(null);
});

test("it works in a library's focus trap, and in the kit's dialog", async ({ rig }) => {
  const contents = `import { createRoot } from 'react-dom/client';
    import * as Dialog from '@radix-ui/react-dialog';
    createRoot(app).render(<Dialog.Root defaultOpen><Dialog.Portal>
      <Dialog.Overlay id="veil" style={{ position: 'fixed', inset: 0 }} />
      <Dialog.Content style={{ position: 'fixed', top: 0 }}>
        <Dialog.Title>Edit</Dialog.Title><input aria-label="Name" /><Dialog.Close id="done">Done</Dialog.Close>
      </Dialog.Content></Dialog.Portal></Dialog.Root>)`;
  const stdin = { contents, loader: 'jsx', resolveDir: import.meta.dirname } as const;
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, jsx: 'automatic', write: false });
  const { page, tab } = await openTab(rig, {
    '/': '<div id="app"></div><script src="/app.js"></script>',
    '/app.js': (_, response) => response.end(outputFiles[0]!.text),
  });

  expect(String(await pickByMouse(tab, page, '#done'))).toBe("getByRole('button', { name: 'Done' })");
  expect(String(await pickByMouse(tab, page, '#veil'))).toBe("locator('#veil')");
  expect(String(await pickBy(tab, page, press(page, 'Tab', 'x', 'Tab', 'Enter')))).toContain('Done');
  expect(await pickBy(tab, page, press(page, 'Escape'))).toBe(null);
  expect(await tab.getByLabel('Name').inputValue()).toBe('');

  await tab.getByText('Done').click();
  const answer = tab.run(ui.confirm, 'Sure?');
  await tab.getByRole('button', { name: 'OK' }).click({ trial: true });
  expect(String(await pickByMouse(tab, page, 'button:has-text("OK")'))).toContain("name: 'OK'");
  await tab.getByRole('button', { name: 'Cancel' }).click();
  expect(await answer).toBe(false);
});

test('it ends with its signal, its time, a newer pick or its page', async ({ rig }) => {
  const { page, tab } = await openTab(rig, '<h1>Shop</h1>');
  const shown = (isShown: boolean) => expect.poll(() => isPickerShown(page)).toBe(isShown);
  const controller = new AbortController();
  const aborted = rejection(tab.pick('<img src=x>', { signal: controller.signal }));
  await shown(true);
  expect(await tab.snapshot()).toBe('- heading "Shop" [level=1]');
  controller.abort();
  expect((await aborted).code).toBe('ABORTED');
  await shown(false);

  expect((await rejection(tab.pick('Quick', { timeout: 50 }))).message).toContain('nothing was picked');
  await shown(false);
  expect((await rejection(tab.pick(5 as never))).code).toBe('INVALID_ARGUMENTS');

  const [older, newer] = [tab.pick(), rejection(tab.pick())];
  expect(await older).toBe(null);
  await page.reload();
  expect((await newer).code).toBe('SESSION_CLOSED');
});
