import type { Page } from 'puppeteer';
import { expect, vi } from 'vitest';
import type { Tab } from 'tabwire';
import { openDialogOf } from '../../server/tabs/tab.js';
import { isWebKit } from './browser.js';
import type { WebKitPage } from './webkit/page.js';

/** A dialog that the browser shows, with the buttons that a person would press. */
export interface ShownDialog {
  message(): string;
  accept(): Promise<unknown>;
  dismiss(): Promise<unknown>;
}

/** The next `alert`, `confirm` or `prompt` that the browser shows. Call it before whatever opens that. */
export async function shownDialog(page: Page): Promise<ShownDialog> {
  if (!isWebKit) return new Promise((resolve) => page.once('dialog', resolve));

  const { send } = page as unknown as WebKitPage;
  const message = await vi.waitFor(() => send('GET', '/alert/text'), { timeout: 30_000 });
  return {
    message: () => message,
    accept: () => send('POST', '/alert/accept'),
    dismiss: () => send('POST', '/alert/dismiss'),
  };
}

/** Waits until the hub knows of the tab's dialog, and then sets the hub's clock past the timeouts of the calls to it. */
export async function outwaitDialog(tab: Tab): Promise<void> {
  await expect.poll(() => openDialogOf(tab)).toBeDefined();
  // This call's timer makes the hub look at the others.
  const first = tab.session!.with({ timeout: 1 }).run('0');
  const now = performance.now.bind(performance);
  vi.spyOn(performance, 'now').mockImplementation(() => now() + 60_000);
  await first.catch(() => undefined);
}

/** A button that asks, and puts the answer in the title. */
export const PAY = `<button onclick="document.title = confirm('Pay now?')">Pay</button>`;

/** An expression for whether the page has the browser's own three functions. A wrapper prints without a name. */
export const ARE_NATIVE = `[alert, confirm, prompt].every((fn) => String(fn).includes(fn.name))`;
