import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import type { Tab } from 'tabwire';
import { rejection, test, type Rig } from '../support/rig.js';
import { overEachRoute } from '../support/routes.js';
import { difference } from './compare.js';
import { pickByMouse } from './picking.js';

const STRICT = `default-src 'none'; script-src 'nonce-abc'; style-src 'nonce-abc'; connect-src ws://127.0.0.1:*; require-trusted-types-for 'script'; trusted-types 'none'`;

function serve(rig: Rig, hubUrl: string, policy?: string): Promise<string> {
  return rig.site(
    `<!doctype html><script nonce="abc" src="${hubUrl}/j"></script>
    <style nonce="abc">body { background: #fc6 } button { width: 300px; height: 200px; border: 0; background: teal }</style>
    <body><button>Pay</button>`,
    policy ? { 'content-security-policy': policy } : {},
  );
}

async function expectSnapshotAndPick(tab: Tab, page: Page): Promise<void> {
  expect(await tab.snapshot()).toBe('- button "Pay"');
  expect(await (await pickByMouse(tab, page, 'button'))!.textContent()).toBe('Pay');
}

async function expectScreenshot(tab: Tab, page: Page): Promise<void> {
  expect(await difference(page, await tab.screenshot(), await page.screenshot())).toBeLessThan(0.005);
}

overEachRoute((test) => {
  test('snapshot, screenshot and pick work', async ({ rig, far }) => {
    const { hub, open } = await far();
    const { page, session } = await open(await serve(rig, hub.url));
    await expectSnapshotAndPick(session.tab, page);
    await expectScreenshot(session.tab, page);
  });
});

test('they work under a strict policy that allows data: images, and do not violate it', async ({
  rig,
  hub,
}) => {
  const { page, session } = await rig.open(hub, await serve(rig, hub.url, `${STRICT}; img-src 'self' data:`));
  await page.evaluate(
    `violations = []; addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective))`,
  );
  await expectSnapshotAndPick(session.tab, page);
  await expectScreenshot(session.tab, page);
  expect(await page.evaluate(`violations.filter((name) => !name.includes('trusted-types'))`)).toEqual([]);
});

test('a policy without data: images rules out only the screenshot, and is named', async ({ rig, hub }) => {
  const { page, session } = await rig.open(hub, await serve(rig, hub.url, STRICT));
  const error = await rejection(session.tab.screenshot());
  expect([error.code, error.message]).toEqual([
    'FORBIDDEN',
    expect.stringContaining('Add data: to its img-src'),
  ]);
  await expectSnapshotAndPick(session.tab, page);
});
