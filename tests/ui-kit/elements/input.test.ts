import { expect } from 'vitest';
import { ui } from 'tabwire';
import { watchErrors } from '../../support/page-errors.js';
import { rejection, test } from '../../support/rig.js';
import { app } from '../../tabs/apps.js';
import { openTab } from '../../tabs/fixtures.js';

test('fill refuses a value that the control cannot hold, and the old value stays', async ({ rig }) => {
  const cases = [
    ['date', '2030-01-02', '05/06/2031'],
    ['time', '10:00', '25:00'],
    ['month', '2030-01', 'June'],
    ['number', '3', 'three'],
    ['range', '30', '101'],
    ['color', '#112233', 'not a color'],
    ['text', 'one', 'two\nlines'],
  ];
  const { tab } = await openTab(
    rig,
    cases.map(([type, old]) => `<input type="${type}" value="${old}">`).join(''),
  );
  for (const [type, old, bad] of cases) {
    const css = `[type=${type}]`;
    // A browser that lacks a type makes it a text field.
    if (!(await tab.locator(css).run((input: HTMLInputElement, name) => input.type === name, type))) continue;
    expect((await rejection(tab.run(ui.fill, css, bad))).code, type).toBe('INVALID_ARGUMENTS');
    expect(await tab.run(ui.text, css)).toBe(old);
  }
  await tab.run(ui.fill, '[type=date]', '2031-06-05');
  await tab.run(ui.fill, '[type=number]', '');
  expect([await tab.run(ui.text, '[type=date]'), await tab.run(ui.text, '[type=number]')]).toEqual([
    '2031-06-05',
    '',
  ]);
});

test("fill changes a Lexical editor's model", async ({ rig }) => {
  const { tab } = await openTab(rig, app('lexical', '<div contenteditable></div><output></output>'));
  for (const text of ['New text', '', 'Again']) {
    await tab.run(ui.fill, '[contenteditable]', text);
    expect(await tab.run(ui.text, 'output')).toBe(text);
  }
});

test.for(['span', 'p'])(
  'a click on a <%s> has the events and the focus of a real one',
  async (css, { rig }) => {
    const { tab, page } = await openTab(
      rig,
      `<input><button><span>Save</span></button><p>Text</p><script>
      const seen = [];
      for (const type of ['pointerdown', 'mousedown', 'change', 'blur', 'focus', 'pointerup', 'mouseup', 'click'])
        document.addEventListener(type, ({ target }) => seen.push(type + ' ' + target.localName), true);
    </script>`,
    );
    const eventsOf = async (click: () => Promise<unknown>) => {
      await page.type('input', 'x');
      await page.evaluate('seen.length = 0');
      await click();
      return page.evaluate('[...seen, document.activeElement.localName]');
    };
    const real = await eventsOf(() => page.click(css));
    expect(real).toContain('blur input');
    expect(await eventsOf(() => tab.run(ui.click, css))).toEqual(real);
  },
);

test('a click inside a disabled button does nothing', async ({ rig }) => {
  const { tab } = await openTab(
    rig,
    `<button disabled onclick="document.title += 'button'"><span>Off</span></button>
    <fieldset disabled><b onclick="document.title += 'text'">Text</b></fieldset>`,
  );
  await tab.run(ui.click, 'span');
  await tab.locator('span').click({ force: true });
  await tab.run(ui.click, 'b');
  expect(await tab.run(() => document.title)).toBe('text');
});

test('a click inside d3-zoom throws nothing in the page', async ({ rig }) => {
  const { tab, page } = await openTab(
    rig,
    app('zoom', '<svg><circle cx="50" cy="50" r="20" /></svg><output></output>'),
  );
  const errors = await watchErrors(page);
  await tab.run(ui.click, 'circle');
  expect([await tab.run(ui.text, 'output'), await errors()]).toEqual(['clicked', []]);
});

test('neither the kit nor a locator operates what is inert or read-only', async ({ rig }) => {
  const controls = (id: string) =>
    `<button id="${id}" onclick="document.title += id + ' '">Go</button><select id="${id}-list"><option>a<option>b</select>`;
  const { tab, page } = await openTab(
    rig,
    `<div inert>${controls('inert')}<dialog id="modal">${controls('front')}</dialog></div>
    <div style="interactivity: inert">${controls('styled')}</div>${controls('behind')}
    <div id="host"><template shadowrootmode="open"><div inert><slot></slot></div></template>${controls('slotted')}</div>
    <p role="textbox" contenteditable aria-readonly="true">Locked</p>`,
  );
  const expectOutOfReach = async (id: string) => {
    await tab.run(ui.click, `#${id}`);
    expect((await rejection(tab.run(ui.fill, `#${id}-list`, 'b'))).message).toContain('inert');
    const waiting = tab.locator(`#${id}-list`).selectOption('b', { timeout: 200 });
    expect((await rejection(waiting)).code).toBe('TIMEOUT');
  };
  await expectOutOfReach('inert');
  await expectOutOfReach('slotted');
  if (await page.evaluate("CSS.supports('interactivity: inert')")) await expectOutOfReach('styled');
  expect((await rejection(tab.run(ui.fill, 'p', 'x'))).message).toContain('read-only');

  await page.evaluate('modal.showModal()');
  await expectOutOfReach('behind');
  await tab.run(ui.click, '#front');
  expect(await tab.run(() => document.title)).toBe('front');
});

test('click does what the browser does for a press', async ({ rig }) => {
  const { tab, page } = await openTab(
    rig,
    `<select size="2" onchange="document.title += value"><option>a<option id="second">b</select>
    <input value="250" onfocus="this.select()"><div popover id="menu">Menu</div><script>menu.showPopover()</script>`,
  );
  await tab.run(ui.click, '#second');
  await tab.run(ui.click, 'input');
  const state = "[document.title, menu.matches(':popover-open'), document.activeElement.selectionStart]";
  expect(await page.evaluate(state)).toEqual(['b', false, 0]);
});
