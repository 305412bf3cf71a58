import { expect } from 'vitest';
import { rejection, test } from '../support/rig.js';
import { expectScreenshot, expectSnapshotAndPick, servePayButton } from './pay-button.js';

const STRICT = `default-src 'none'; script-src 'nonce-abc'; style-src 'nonce-abc'; connect-src ws://127.0.0.1:*; require-trusted-types-for 'script'; trusted-types 'none'`;

test('they work under a strict policy that allows data: images, and do not violate it', async ({
  rig,
  hub,
}) => {
  rig.useFullBrowser();
  const { page, session } = await rig.open(
    hub,
    await servePayButton(rig, hub.url, `${STRICT}; img-src 'self' data:`),
  );
  await page.evaluate(
    `violations = []; addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective))`,
  );
  await expectSnapshotAndPick(session.tab, page);
  await expectScreenshot(session.tab, page);
  expect(await page.evaluate(`violations.filter((name) => !name.includes('trusted-types'))`)).toEqual([]);
});

test('a policy without data: images rules out only the screenshot, and is named', async ({ rig, hub }) => {
  const { page, session } = await rig.open(hub, await servePayButton(rig, hub.url, STRICT));
  const error = await rejection(session.tab.screenshot());
  expect([error.code, error.message]).toEqual([
    'FORBIDDEN',
    expect.stringContaining('Add data: to its img-src'),
  ]);
  await expectSnapshotAndPick(session.tab, page);
});
