// A page with one button, and what a snapshot, a pick and a screenshot of it must give.

import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import type { Tab } from 'tabwire';
import type { Rig } from '../support/rig.js';
import { difference } from './compare.js';
import { pickByMouse } from './picking.js';

export function servePayButton(rig: Rig, hubUrl: string, policy?: string): Promise<string> {
  return rig.site(
    `<!doctype html><script nonce="abc" src="${hubUrl}/j"></script>
    <style nonce="abc">body { background: #fc6 } button { width: 300px; height: 200px; border: 0; background: teal }</style>
    <body><button>Pay</button>`,
    policy ? { 'content-security-policy': policy } : {},
  );
}

export async function expectSnapshotAndPick(tab: Tab, page: Page): Promise<void> {
  expect(await tab.snapshot()).toBe('- button "Pay"');
  expect(await (await pickByMouse(tab, page, 'button'))!.textContent()).toBe('Pay');
}

export async function expectScreenshot(tab: Tab, page: Page): Promise<void> {
  expect(difference(await tab.screenshot(), await page.screenshot())).toBeLessThan(0.005);
}
