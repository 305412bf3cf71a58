import { expect } from 'vitest';
import { rejection, test } from '../support/rig.js';
import { openTab } from '../tabs/fixtures.js';

test('a snapshot lists what is there, in the terms of getByRole', async ({ rig }) => {
  const { tab } = await openTab(
    rig,
    `<h1>Checkout</h1><a href="/help">Help</a><p hidden>Hidden</p>
    <label>Email <input></label><input type="checkbox" aria-label="Gift" checked>
    <div><template shadowrootmode="open"><button disabled>Pay</button></template></div>`,
  );
  await tab.getByRole('textbox', { name: 'Email' }).fill('ada@example.com');
  expect((await tab.snapshot()).split('\n')).toEqual([
    '- heading "Checkout" [level=1]',
    '- link "Help":',
    '  - /url: /help',
    '- text: Email',
    '- textbox "Email": ada@example.com',
    '- checkbox "Gift" [checked]',
    '- button "Pay" [disabled]',
  ]);
});

test('it never has a password, and the fields keep theirs', async ({ rig }) => {
  const { page, tab } = await openTab(
    rig,
    `<input type="password" id="pin" aria-label="PIN" value="secret1"><button aria-labelledby="pin"></button>
    <table><tr><td><input type="password" value="secret2"></table>
    <input autocomplete="current-password" aria-label="Shown" value="secret3">
    <div><template shadowrootmode="open"><input type="password" value="secret4"></template></div>
    <input type="password" aria-label="Empty">
    <script>
      // As React does.
      const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value');
      Object.defineProperty(pin, 'value', { get, set, configurable: true });
    </script>`,
  );
  const text = await tab.snapshot();
  expect(text).not.toContain('secret');
  expect(text).toContain('- textbox "Shown": ••••••••');
  expect(text).toMatch(/- textbox "Empty"$/);
  expect(
    await page.$$eval('input', (inputs) => inputs.map((each) => [each.value, Object.hasOwn(each, 'value')])),
  ).toEqual([
    ['secret1', true],
    ['secret2', false],
    ['secret3', false],
    ['', false],
  ]);
});

test('a long one is cut, and says where', async ({ rig }) => {
  const buttons = Array.from({ length: 1500 }, (_, index) => `<button>Item ${index}</button>`).join('');
  const { page, site, tab } = await openTab(rig, { '/': buttons, '/text': `<p>${'😀'.repeat(2000)}` });
  const whole = await tab.snapshot({ maxLength: Infinity });
  expect(whole.split('\n')).toHaveLength(1500);
  expect(await tab.snapshot({ maxLength: whole.length })).toBe(whole);

  const cut = await tab.snapshot();
  const kept = cut.slice(0, cut.lastIndexOf('\n'));
  expect(cut.length).toBeLessThanOrEqual(20_000);
  expect(kept.length).toBeGreaterThan(19_800);
  expect(whole.startsWith(`${kept}\n`)).toBe(true);
  expect(cut).toContain(`cut after ${kept.length} of ${whole.length} characters`);

  await page.goto(`${site}/text`);
  await tab.waitForURL('/text');
  for (const maxLength of [1000, 1001])
    expect(await tab.snapshot({ maxLength })).toMatch(/^- paragraph: (😀){400,}\n… cut/u);
  expect((await rejection(tab.snapshot({ maxLength: -1 }))).code).toBe('INVALID_OPTION');
});
