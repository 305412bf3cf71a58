// What the page modules must do in every page, whatever its scripts have done to the built-ins.

import { inspect } from 'node:util';
import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { ui, type Session, type Tab } from 'tabwire';
import { colorAt } from '../pictures/compare.js';
import { everyField } from '../ui-kit/every-field.js';

/** The page that these functions work on. */
export const BODY = `<title>Shop</title>
  <label>Name <input></label><button onclick="this.textContent = 'Saved'">Save</button>
  <div style="position: absolute; left: 0; top: 100px; width: 200px; height: 100px; background: teal" title="Box"></div>`;
const TEAL = [0, 128, 128];
const WHITE = [255, 255, 255];

/** Has the page load each module, and leaves it as it was. */
export async function loadModules({ tab }: Session, page: Page): Promise<void> {
  await Promise.all([tab.run(ui.pageWidth), tab.snapshot(), tab.screenshot()]);
  await pickBox(tab, page);
}

/** Uses locators, the snapshot, a screenshot, the picker and the kit. */
export async function expectModulesToWork(session: Session, page: Page): Promise<void> {
  const { tab } = session;
  await tab.getByLabel('Name').fill('Ada');
  await tab.getByRole('button', { name: 'Save' }).click();
  expect(await tab.getByRole('button').textContent()).toBe('Saved');
  expect(await tab.snapshot()).toBe('- text: Name\n- textbox "Name": Ada\n- button "Saved"');
  const picture = await tab.screenshot();
  expect([colorAt(picture, 100, 150), colorAt(picture, 300, 150)]).toEqual([TEAL, WHITE]);
  expect(inspect(await pickBox(tab, page))).toBe("getByTitle('Box')");

  await expectFormToWork(session);
  await expectNoticesToWork(session);
}

async function pickBox(tab: Tab, page: Page) {
  // The picker adds one element to the root.
  const countChildren = () => tab.run<number>('document.documentElement.childElementCount');
  const before = await countChildren();
  const picked = tab.pick('Which one?');
  await expect.poll(countChildren).toBe(before + 1);
  await page.mouse.click(100, 150);
  return picked;
}

async function expectFormToWork(session: Session): Promise<void> {
  const values = {
    secret: 'pw',
    story: 'a\nb',
    mail: 'ada@example.com',
    site: 'https://example.com',
    age: 36,
    height: 1.5,
    born: '1815-12-10',
    starts: new Date('2031-05-06T07:08:00Z'),
    floor: 0,
    days: ['Tue', 'Wed'],
    extras: ['Desk'],
    address: { city: 'London', zip: 1 },
    pets: [{ name: 'Puff', tame: true }],
  };
  const answer = session.run(ui.modalDialog, 'All', '', {
    fields: everyField,
    values: { ...values, tags: ['a', 'b'] },
  });
  const dialog = session.tab.getByRole('dialog');
  const field = (name: string) => dialog.locator(`[name="${name}"]`);
  // These checks take frames, and are done for the page's own button.
  const force = { force: true };

  await Promise.race([answer, field('name').press('Enter')]);
  await dialog.getByRole('textbox', { name: 'Name', description: /required/i }).pressSequentially('Al');
  await field('member').check(force);
  await field('size').selectOption('M');
  await field('photo').setInputFiles({
    name: 'me.txt',
    mimeType: 'text/plain',
    buffer: Buffer.from('a face'),
  });
  await dialog
    .getByRole('button', { name: /^Remove/ })
    .first()
    .click(force);
  await dialog.getByRole('button', { name: 'OK', exact: true }).click(force);

  const result = await answer;
  expect(result).toMatchObject({ ...values, name: 'Al', member: true, size: 'M', id: 7, tags: ['b'] });
  expect(await result!.photo!.text()).toBe('a face');
}

async function expectNoticesToWork(session: Session): Promise<void> {
  await session.run(() => {
    const bar = ui.progress('Copying');
    bar.update(0.5);
    bar.close();
    bar.close();
    ui.notify('Copied');
  });
  expect(await session.tab.getByText(/Cop(ying|ied)/).allTextContents()).toEqual(['Copied']);
}
