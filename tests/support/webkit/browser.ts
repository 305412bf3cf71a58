// Puppeteer cannot drive WebKit. This folder has the part of its API that the tests use, on top of WebDriver.

import type { Browser, LaunchOptions } from 'puppeteer';
import { WebKitPage } from './page.js';
import { WebDriver, type Send } from './webdriver.js';

/**
 * Starts WebKitGTK, with no compositing if `headless` is `'shell'`. A test that asks it for something that WebDriver
 * lacks is skipped, with the reason.
 */
export async function launchWebKit({ headless }: LaunchOptions): Promise<Browser> {
  const driver = await WebDriver.start(headless !== 'shell');
  const inFirstWindow: Send = (...command) => driver.inWindow(driver.firstWindow, (send) => send(...command));

  const newPage = async () => {
    // A new tab would stay hidden.
    const { handle } = await inFirstWindow('POST', '/window/new', { type: 'window' });
    const page = new WebKitPage(driver, handle);
    await page.setViewport({ width: 800, height: 600 });
    return page;
  };

  /** WebDriver has only one context. So closing it closes every window, and deletes the cookies of their sites. */
  const createBrowserContext = async () => {
    const pages: WebKitPage[] = [];
    return {
      async newPage() {
        pages.push(await newPage());
        return pages.at(-1);
      },
      async close() {
        for (const page of pages.filter((each) => !each.isClosed())) {
          await page.send('DELETE', '/cookie');
          await page.close();
        }
        for (const popup of await inFirstWindow('GET', '/window/handles'))
          if (popup !== driver.firstWindow) await new WebKitPage(driver, popup).close();
      },
    };
  };

  return { newPage, createBrowserContext, close: async () => driver.stop() } as unknown as Browser;
}
