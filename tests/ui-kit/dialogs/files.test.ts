import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ui } from 'tabwire';
import { isFirefox, isWebKit, launchBrowser } from '../../support/browser.js';
import { nextSession, rejection } from '../../support/rig.js';
import { test } from '../fixtures.js';
import { Person } from '../person.js';
import { temporaryFile, temporaryFolder } from '../temporary.js';

test.for([false, true])(
  'with no gesture pickFile asks in a dialog (multiple: %s)',
  async (multiple, { rig, session, page }) => {
    const picked = session.run(ui.pickFile, { accept: '.txt', multiple });
    // Before Puppeteer looks, since that counts as a gesture.
    await session.run(ui.waitFor, 'tabwire-dialog');
    const paths = ['a', 'b']
      .slice(0, multiple ? 2 : 1)
      .map((name) => temporaryFile(rig, `${name}.txt`, name));
    const input = await new Person(page).input('file');
    expect(await input.evaluate((each) => each.accept)).toBe('.txt');
    await input.uploadFile(...paths);

    const files: any = await picked;
    const texts = multiple ? await Promise.all(files.map((file: File) => file.text())) : await files.text();
    expect(texts).toEqual(multiple ? ['a', 'b'] : 'a');
  },
);

test('pickFile gives null when its dialog is dismissed', async ({ session, page }) => {
  const picked = session.run(ui.pickFile);
  await session.run(ui.waitFor, 'tabwire-dialog');
  await page.keyboard.press('Escape');
  expect(await picked).toBe(null);
});

// Puppeteer cannot stand in for Firefox's picker of an input that is not in the page.
test.skipIf(isFirefox)(
  "just after a click pickFile opens the browser's picker, which may be dismissed",
  async ({ rig, session, page }) => {
    const results: unknown[] = [];
    const stop = await session.run(ui.on, 'document', 'mouseup', async () =>
      results.push((await ui.pickFile())?.name),
    );
    const open = async () => (await Promise.all([page.waitForFileChooser(), page.mouse.click(5, 5)]))[0];

    await (await open()).accept([temporaryFile(rig, 'a.txt', 'a')]);
    await expect.poll(() => results).toEqual(['a.txt']);
    await (await open()).cancel();
    await expect.poll(() => results).toEqual(['a.txt', undefined]);
    await stop();
    rig.leavesThingsInPage();
  },
);

// WebKit's driver has no way to choose the folder for downloads.
test.skipIf(isWebKit)('saveFile downloads text and bytes under their names', async ({ rig, hub }) => {
  const downloadPath = temporaryFolder(rig);
  const browser = await launchBrowser(
    isFirefox
      ? { extraPrefsFirefox: { 'browser.download.folderList': 2, 'browser.download.dir': downloadPath } }
      : { downloadBehavior: { policy: 'allow', downloadPath } },
  );
  rig.after(() => browser.close());
  const page = await browser.newPage();
  const [session] = await Promise.all([nextSession(hub), page.goto(hub.url)]);

  for (const [name, data] of [
    ['notes.csv', 'größe,1'],
    ['raw', Buffer.from([0, 255, 1])],
  ] as const) {
    await page.mouse.click(5, 5);
    await session.run(ui.saveFile, name, data);
    await expect.poll(() => readFileSync(join(downloadPath, name))).toEqual(Buffer.from(data));
  }
  expect(readdirSync(downloadPath).sort()).toEqual(['notes.csv', 'raw']);
  expect((await rejection(session.run(ui.saveFile, 'a.json', {} as any))).message).toContain(
    'a string, a Blob or bytes',
  );
});
