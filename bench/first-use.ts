// What it takes to use a page module for the first time, which includes sending it.

import type { Browser } from 'puppeteer';
import { ui, type Tab } from 'tabwire';
import type { Link } from './link.js';
import { openTab } from './own-tab.js';
import { compare, report, timeOf } from './report.js';

/** Resolves when a dialog is showing, which is when it has taken the focus. */
async function showDialog(tab: Tab): Promise<void> {
  tab.run(ui.confirm, 'Does it work?').catch(() => undefined);
  await tab.run(async () => {
    while (document.activeElement === document.body) await new Promise((resolve) => setTimeout(resolve));
  });
}

const USES = {
  "A page's first dialog": showDialog,
  "A page's first locator action": (tab: Tab) => tab.getByRole('button', { name: 'Pay' }).click(),
};

export async function measureFirstUse(browser: Browser, link: Link, rounds: number): Promise<void> {
  const visits = new Map([
    ['first visit', false],
    ['after a reload', true],
  ]);
  for (const [name, use] of Object.entries(USES)) {
    const figures = await compare(visits, rounds, async (isReloaded) => {
      await using own = await openTab(
        browser,
        { compress: true, page: { body: '<button>Pay</button>' } },
        link,
      );
      if (isReloaded) {
        await use(own.tab);
        await own.tab.reload();
      }
      return await timeOf(() => use(own.tab));
    });
    report(name, 'ms', figures);
  }
}
