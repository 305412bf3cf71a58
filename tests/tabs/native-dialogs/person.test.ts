// Dialogs that the person has to answer, and the calls that they hold up.

import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { ui, type Dialog } from 'tabwire';
import { isFirefox, isWebKit } from '../../support/browser.js';
import { ARE_NATIVE, PAY, outwaitDialog, shownDialog } from '../../support/native-dialogs.js';
import { rejection, test } from '../../support/rig.js';
import { openTab, servePages, tagOf } from '../fixtures.js';

const BRIEFLY = { timeout: 200 };
const IS_OPEN = 'The dialog confirm("Pay now?") is open';

test('an action resolves if the person answers its dialog in time', async ({ rig }) => {
  const { tab, page } = await openTab(rig, PAY);
  await Promise.all([shownDialog(page).then((dialog) => dialog.dismiss()), tab.getByRole('button').click()]);
  expect(await tab.run(`[document.title, ${ARE_NATIVE}]`)).toEqual(['false', true]);
});

test('otherwise it says that it has happened, and whatever is held up names the dialog', async ({ rig }) => {
  const { tab, page, session } = await openTab(rig, `${PAY}<input>`);
  const states: string[] = [];
  tab.on('change', () => states.push(tab.state));
  const shown = shownDialog(page);
  const click = rejection(tab.getByRole('button').click());
  await outwaitDialog(tab);
  expect(await click).toMatchObject({
    code: 'DIALOG_OPEN',
    message:
      `getByRole('button').click() has happened. ${IS_OPEN}, and the page goes on once it is answered. ` +
      "To answer such a dialog without the person, add a listener with tab.on('dialog', …) before it opens.",
  });

  const heldUp = [
    tab.with(BRIEFLY).run('0'),
    tab.with(BRIEFLY).run(ui.waitFor, '#nothing'),
    tab.locator('input').inputValue(BRIEFLY),
    tab.locator('input').fill('late', BRIEFLY),
    tab.snapshot(BRIEFLY),
    // In Firefox the person's answer could overtake the cancellation of these, and they would leave the page.
    ...(isFirefox ? [] : [tab.goto('/elsewhere', BRIEFLY), tab.goBack(BRIEFLY)]),
    tab.waitForURL('elsewhere', BRIEFLY),
  ];
  for (const error of await Promise.all(heldUp.map(rejection)))
    expect(error).toMatchObject({ code: 'TIMEOUT', message: expect.stringContaining(IS_OPEN) });

  await (await shown).accept();
  expect(await tab.run('[document.title, document.querySelector("input").value]')).toEqual(['true', '']);
  expect([tab.session, states.filter((state) => state !== 'connected')]).toEqual([session, []]);
  expect((await rejection(tab.locator('a').click(BRIEFLY))).message).not.toContain('dialog');
});

test('an action with pauses does not claim to be complete', async ({ rig }) => {
  const { tab, page } = await openTab(rig, `<p onmousedown="confirm('Pay now?')">From</p><h1>To</h1>`);
  const shown = shownDialog(page);
  const drag = rejection(tab.locator('p').dragTo(tab.locator('h1')));
  await outwaitDialog(tab);
  expect(await drag).toMatchObject({
    code: 'DIALOG_OPEN',
    message: expect.stringMatching(/^locator\('p'\).dragTo\(\) may have happened only in part.*is open/),
  });
  await (await shown).accept();
});

test('a drag whose release opens the dialog has happened', async ({ rig }) => {
  const { tab, page } = await openTab(rig, `<p>From</p><h1 onmouseup="confirm('Pay now?')">To</h1>`);
  const shown = shownDialog(page);
  const drag = rejection(tab.locator('p').dragTo(tab.locator('h1')));
  await outwaitDialog(tab);
  expect((await drag).message).toMatch(/^locator\('p'\).dragTo\(\) has happened/);
  await (await shown).accept();
});

test('a click whose hover opens the dialog does not follow a late answer', async ({ rig }) => {
  const { tab, page } = await openTab(
    rig,
    `<p style="margin: 100px" onmousemove="this.onmousemove = null; confirm('Pay now?')" onclick="this.title = 'clicked'">Pay</p>`,
  );
  const shown = shownDialog(page);
  // The page goes by its own clock, so the time has to pass. It gets the code first.
  await tab.locator('p').blur();
  const click = rejection(tab.locator('p').click({ timeout: 5000 }));
  expect(await click).toMatchObject({
    code: 'DIALOG_OPEN',
    message: expect.stringContaining('only in part'),
  });
  await (await shown).accept();
  // Actions take turns, so the click has ended once this one has.
  await tab.locator('p').blur();
  expect(await tab.locator('p').getAttribute('title')).toBeNull();
});

test('a dialog is forgotten once it is answered, even if the last listener went meanwhile', async ({
  rig,
}) => {
  const { tab, page } = await openTab(rig, '');
  const stop = tab.on('dialog', () => Promise.reject(new Error('Broken')));
  const shown = shownDialog(page);
  await tab.run('setTimeout(() => confirm("Pay now?"))');
  const dialog = await shown;
  stop();
  expect((await rejection(tab.with(BRIEFLY).run('0'))).code).toBe('TIMEOUT');
  await dialog.accept();
  expect(await tab.run(ARE_NATIVE)).toBe(true);
  expect((await rejection(tab.waitForURL('elsewhere', BRIEFLY))).message).not.toContain('dialog');
});

test('a hub that records knows of any dialog, and gives the records without waiting for the page', async ({
  rig,
}) => {
  const { tab, page } = await openTab(rig, '', { record: true });
  const shown = shownDialog(page);
  await tab.run(`setTimeout(() => { console.log('Before'); alert('Two\\nlines \\x9b') })`);
  const dialog = await shown;
  await expect
    .poll(() => tab.with(BRIEFLY).run('0').catch(String))
    .toContain(String.raw`alert("Two\nlines \x9b") is open`);

  // A wait for the page would take a turn of the event loop.
  expect(await Promise.race([tab.records({ type: 'console' }), sleep(0)])).toMatchObject([
    { text: 'Before' },
  ]);
  await dialog.accept();

  await tab.run('try { ({ alert }).alert("Refused") } catch {}');
  expect((await rejection(tab.waitForURL('elsewhere', BRIEFLY))).message).not.toContain('dialog');
});

test('the person answers once every listener has thrown', async ({ rig }) => {
  const { tab, page } = await openTab(rig, '', { timeout: Infinity });
  tab.on('dialog', () => Promise.reject(new Error('Broken')));
  const stop = tab.on('dialog', (dialog) => sleep(20).then(() => dialog.accept('listener')));
  expect(await tab.run('prompt()')).toBe('listener');

  stop();
  const [answer] = await Promise.all([
    tab.run('confirm()'),
    shownDialog(page).then((dialog) => dialog.accept()),
  ]);
  expect(answer).toBe(true);
  expect(rig.logs).toEqual(
    Array(2).fill(expect.stringContaining('A "dialog" listener failed: Error: Broken')),
  );
});

test('or when no listener has answered within the hub’s timeout', async ({ rig }) => {
  const { tab, page } = await openTab(rig, '', { timeout: 300 });
  let kept!: Dialog;
  tab.on('dialog', (dialog) => (kept = dialog));
  const shown = shownDialog(page);
  const answer = tab.with({ timeout: Infinity }).run('confirm("Sure?")');
  const dialog = await shown;
  expect((await rejection(kept.accept())).code).toBe('NOT_FOUND');
  await dialog.dismiss();
  expect(await answer).toBe(false);
  expect(rig.logs).toEqual([
    expect.stringContaining('No "dialog" listener answered confirm("Sure?") within 300 ms'),
  ]);
});

test.runIf(isWebKit)(
  'or when WebKit gives the request up, which is not blamed on the policy',
  async ({ rig }) => {
    const { tab, page } = await openTab(rig, '');
    let kept!: Dialog;
    tab.on('dialog', (dialog) => (kept = dialog));
    const [answer] = await Promise.all([
      tab.run('confirm()'),
      shownDialog(page).then((dialog) => dialog.dismiss()),
    ]);
    await expect.poll(() => rig.logs).toEqual([expect.stringContaining('before its page stopped waiting')]);
    expect([answer, (await rejection(kept.accept())).code]).toEqual([false, 'NOT_FOUND']);
  },
);

test('or when the hub closes, and then the page has its own functions back', async ({ rig }) => {
  const { hub, tab, page } = await openTab(rig, '', { timeout: Infinity });
  tab.on('dialog', () => hub.close());
  const shown = shownDialog(page);
  void rejection(tab.run('document.title = confirm()'));
  await (await shown).accept();
  await expect.poll(() => page.evaluate(`[document.title, ${ARE_NATIVE}]`)).toEqual(['true', true]);
});

test('or when the policy blocks the request, and the log and the errors give the fix', async ({ rig }) => {
  const hub = await rig.hub();
  const headers = { 'content-security-policy': `connect-src ${hub.url.replace('http', 'ws')}/ws` };
  const pages = { '/': '', '/next': '<script>alert("Early")</script>' };
  const { page, session } = await rig.open(hub, await servePages(rig, pages, tagOf(hub.url), headers));
  const { tab } = session;
  const fix = "connect-src must allow the hub's http: or https: address";
  tab.on('dialog', (dialog) => dialog.dismiss());

  const shown = shownDialog(page);
  const answer = tab.run('confirm("Pay now?")');
  await expect.poll(() => rig.logs).toEqual([expect.stringContaining(fix)]);
  expect((await rejection(tab.with(BRIEFLY).run('0'))).message).toContain(fix);
  await (await shown).accept();
  expect(await answer).toBe(true);

  await Promise.all([shownDialog(page).then((dialog) => dialog.accept()), tab.goto('/next')]);
  await expect.poll(() => rig.logs[1]).toContain(fix);
});
