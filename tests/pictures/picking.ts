import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import type { Tab } from 'tabwire';

/** The picker is the one element after the body. */
export const isPickerShown = (page: Page) =>
  page.evaluate('document.documentElement.lastElementChild !== document.body');

/** Starts a pick, lets `person` answer it, and resolves to its result. */
export async function pickBy(tab: Tab, page: Page, person: () => Promise<unknown>) {
  const picked = tab.pick('Which one looks wrong?');
  await expect.poll(() => isPickerShown(page)).toBe(true);
  await person();
  return picked;
}

/** The middle of an element, in the viewport. */
export async function middleOf(tab: Tab, selector: string): Promise<[number, number]> {
  const { x, y, width, height } = (await tab.locator(selector).boundingBox())!;
  return [Math.round(x + width / 2), Math.round(y + height / 2)];
}

export async function pickByMouse(tab: Tab, page: Page, selector: string) {
  const point = await middleOf(tab, selector);
  return pickBy(tab, page, () => page.mouse.click(...point));
}
