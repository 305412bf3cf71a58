// Dialogs that gestures open, and those that an action opens in a frame.

import { expect } from 'vitest';
import { ARE_NATIVE, PAY, shownDialog } from '../../support/native-dialogs.js';
import { test } from '../../support/rig.js';
import { openTab } from '../fixtures.js';

const UNTAGGED = '<!doctype html>';

test('an action’s dialog is answered in a frame: nested, just navigated, and tagged', async ({ rig }) => {
  const { hub, tab } = await openTab(rig, {
    '/': '<iframe id="outer" src="/outer"></iframe><iframe id="tagged" src="/tagged"></iframe>',
    '/outer': `${UNTAGGED}<iframe src="/inner" height="80"></iframe>`,
    '/inner': `${UNTAGGED}${PAY}<a href="/loading">Next</a>`,
    // This page never has its `load` event.
    '/loading': `${UNTAGGED}${PAY}<h1>Next</h1><img src="/never">`,
    '/never': () => undefined,
    '/tagged': PAY,
  });
  const tagged = await hub.waitForTab({ url: '/tagged' });
  const inner = tab.frameLocator('#outer').frameLocator('iframe');
  const answered: string[] = [];
  const stop = tab.on('dialog', (dialog) => (answered.push('page'), dialog.accept()));

  await inner.getByRole('button').click();
  expect(await tab.run('frames[0].frames[0].document.title')).toBe('true');
  await inner.getByRole('link').click();
  await inner.getByRole('button').tap();
  expect(
    await tab.run('[frames[0].frames[0].location.pathname, frames[0].frames[0].document.title]'),
  ).toEqual(['/loading', 'true']);
  await tab.frameLocator('#tagged').getByRole('button').click();
  expect(await tagged.run('document.title')).toBe('true');

  const stopInFrame = tagged.on('dialog', (dialog) => (answered.push('frame'), dialog.dismiss()));
  await tagged.run('0');
  stop();
  await tab.frameLocator('#tagged').getByRole('button').click();
  stopInFrame();
  expect(await tagged.run(`[document.title, ${ARE_NATIVE}]`)).toEqual(['false', true]);
  expect(answered).toEqual(['page', 'page', 'page', 'frame']);
});

test('with no listener, a dialog in a nested frame is named, and the action goes on after it', async ({
  rig,
}) => {
  const { tab, page } = await openTab(rig, {
    '/': '<iframe src="/outer"></iframe>',
    '/outer': `${UNTAGGED}<iframe src="/inner" height="80"></iframe>`,
    '/inner': UNTAGGED + PAY,
  });
  const button = tab.frameLocator('iframe').frameLocator('iframe').getByRole('button');
  const shown = shownDialog(page);
  const click = button.click();
  const dialog = await shown;
  await expect
    .poll(() => tab.with({ timeout: 100 }).run('0').catch(String))
    .toContain('confirm("Pay now?") is open');
  await Promise.all([dialog.accept(), click]);
  expect(
    await tab.run(`[frames[0].frames[0].document.title, frames[0].frames[0].eval('${ARE_NATIVE}')]`),
  ).toEqual(['true', true]);
});

test('a listener answers each dialog of a tap, a swipe and a drag', async ({ rig }) => {
  const { tab } = await openTab(
    rig,
    `<p id="a" draggable="true" ondragstart="alert('start')">A</p>
    <p id="b" ondragover="return false" ondrop="document.title = confirm('drop')">B</p>
    <p id="c" onclick="alert(prompt('click'))">C</p>
    <script>for (const type of ['touchstart', 'touchend']) c.addEventListener(type, () => alert(type))</script>`,
  );
  const messages: string[] = [];
  tab.on('dialog', (dialog) => (messages.push(dialog.message()), dialog.accept('again')));
  await tab.locator('#c').tap();
  expect(messages.splice(0)).toEqual(['touchstart', 'touchend', 'click', 'again']);
  await tab.locator('#c').swipe('left');
  expect(messages.splice(0)).toEqual(['touchstart', 'touchend']);
  await tab.locator('#a').dragTo(tab.locator('#b'));
  expect([messages, await tab.run('document.title')]).toEqual([['start', 'drop'], 'true']);
});
