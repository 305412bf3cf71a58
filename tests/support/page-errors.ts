import type { Page } from 'puppeteer';
import type { WebKitPage } from './webkit/page.js';

/** Starts to collect a page's uncaught errors. The returned function gives those so far. */
export async function watchErrors(page: Page): Promise<() => Promise<unknown[]>> {
  const errors: unknown[] = [];
  page.on('pageerror', (error) => errors.push(error));
  const collected = async () => {
    // Puppeteer's events come before the answer to a later command. WebKit's driver has to be asked.
    await ((page as unknown as Partial<WebKitPage>).flushErrors?.() ?? page.evaluate('0'));
    return errors;
  };
  await collected();
  return collected;
}
