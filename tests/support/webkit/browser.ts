// Puppeteer cannot drive WebKit. This folder has the part of its API that the tests use, on top of WebDriver.

import type { Browser } from 'puppeteer';
import { WebKitPage } from './page.js';
import { WebDriver } from './webdriver.js';

/** Starts WebKitGTK. A test that asks it for something that WebDriver lacks is skipped, with the reason. */
export async function launchWebKit(): Promise<Browser> {
  const driver = await WebDriver.start();
  const browser = {
    async newPage() {
      // A new tab would stay hidden.
      const { handle } = await driver.inWindow(driver.firstWindow, (send) =>
        send('POST', '/window/new', { type: 'window' }),
      );
      const page = new WebKitPage(driver, handle);
      await page.setViewport({ width: 800, height: 600 });
      return page;
    },
    close: async () => driver.stop(),
  };
  return browser as unknown as Browser;
}
