import puppeteer from 'puppeteer';
import { makePageApi, type PageApi } from '../data.js';
import { TITLE, type Caller, type Started } from './contender.js';

declare const api: PageApi;

/** `endpoint` is the address of the browser that all contenders share. */
export function start(endpoint: string): Started {
  return { caller: open(endpoint) };
}

async function open(browserWSEndpoint: string): Promise<Caller> {
  const browser = await puppeteer.connect({ browserWSEndpoint, networkEnabled: false });
  const page = await (await browser.createBrowserContext()).newPage();
  await page.evaluate(`document.title = '${TITLE}'; window.api = (${makePageApi.toString()})()`);
  // Its results are JSON, so it has no way to send bytes.
  return {
    add: (a, b) => page.evaluate((x, y) => api.add(x, y), a, b),
    rows: (count) => page.evaluate((n) => api.rows(n), count),
    title: () => page.evaluate(() => document.title),
  };
}
