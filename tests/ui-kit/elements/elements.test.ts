import { expect } from 'vitest';
import { browser, ui } from 'tabwire';
import { nextSession, rejection } from '../../support/rig.js';
import { openPage, test } from '../fixtures.js';

test('createElement takes properties, attributes, paths and children, and text stays text', async ({
  inTab,
}) => {
  const props = {
    className: 'a',
    'aria-hidden': false,
    dataset: { rowId: 7 },
    'style.fontWeight': 'bold',
    'style.--gap': '1px',
    title: undefined,
  };
  const element = await inTab(() =>
    ui.createElement('p', props, '<i>', 0, null, false, [ui.createElement('b', { innerHTML: '<u>!</u>' })]),
  );
  expect(await element.get('outerHTML')).toBe(
    '<p class="a" aria-hidden="false" data-row-id="7" style="font-weight: bold; --gap: 1px;">&lt;i&gt;0<b><u>!</u></b></p>',
  );
  expect(await element.get('isConnected')).toBe(false);
});

test('a value is set after the options and limits that it depends on', async ({ session }) => {
  const values = await session.run(() => {
    const { createElement } = ui.local;
    const options = ['a', 'b'].map((text) => createElement('option', null, text));
    const range = createElement('input', { value: 500, type: 'range', max: 1000, list: 'marks' });
    return [createElement('select', { value: 'b' }, options).value, range.value, range.getAttribute('list')];
  });
  expect(values).toEqual(['b', '500', 'marks']);
});

test('createSvg makes shapes that are drawn', async ({ inTab }) => {
  const width = await inTab(async () => {
    const circle = ui.createSvg('circle', { r: 5, cx: 5, cy: 5, className: 'dot' });
    await ui.appendElement(ui.createSvg('svg', { viewBox: '0 0 10 10', width: 40, height: 40 }, circle));
    return ui.elementWidth('.dot');
  });
  expect(width).toBe(40);
});

test('elements are placed, found, measured, filled and removed, by handle or by selector', async ({
  rig,
}) => {
  const { inTab } = await openPage(rig, '<main id="main"></main><form><input name="id"></form>');
  await inTab(async () => {
    const box = await ui.appendElement(ui.createElement('div'), '#main');
    const id = await ui.getElementId(box);
    expect([await ui.getElementId(box), await ui.getElementId('form')]).toEqual([
      id,
      expect.stringMatching(/^tabwire-/),
    ]);
    expect(await (await ui.parentElement(`#${id}`))!.get('id')).toBe('main');
    expect(await (await ui.getElementById(id))!.call('isSameNode', box)).toBe(true);

    const removeStyle = await ui.addStyle('main > div { width: 30px; height: 20px; border: 1px solid }');
    expect([await ui.elementWidth(box), await ui.elementHeight(box)]).toEqual([32, 22]);
    await removeStyle();
    expect(await ui.elementHeight(box)).toBe(0);

    await ui.setHtml(box, '<b>bold</b>');
    expect([await ui.text('div b'), await ui.checkElement(id)]).toEqual(['bold', true]);
    await ui.removeElement(box);
    expect([await ui.checkElement(id), await ui.getElementById(id)]).toEqual([false, null]);
  });
});

test('handlers run on either side, until the session ends', async ({ hub, session, page, inTab }) => {
  const clicks: unknown[] = [];
  const count = browser(() => (document.title += '!'));
  await inTab(async () => {
    await ui.appendElement(
      ui.createElement('button', { onclick: (event) => clicks.push(event.type), onMousedown: count }, 'Go'),
    );
    await ui.on('button', 'mouseup', count);
  });
  await page.click('button');
  await expect.poll(() => clicks).toEqual(['click']);
  expect(await page.title()).toBe('tabwire!!');

  await Promise.all([nextSession(hub), hub.restart(), session.closed]);
  await page.click('button');
  expect(await page.title()).toBe('tabwire!!');
});

test("an element that the page drops takes the server's handlers with it", async ({ inTab, page }) => {
  await inTab(async () => {
    await ui.appendElement(ui.createElement('button', { onclick: () => {} }));
    await ui.on('button', 'focus', () => {});
    await ui.removeElement('button');
  });
  // The rig then finds that no callback is left.
  expect(await page.$('button')).toBe(null);
});

test('a selector that matches nothing is named by every helper that needs an element', async ({
  session,
}) => {
  const helpers =
    'appendElement removeElement getElementId parentElement elementWidth elementHeight setHtml click fill text';
  for (const name of helpers.split(' ')) {
    expect(await rejection(session.run((ui as any)[name], '#nothing'))).toMatchObject({
      code: 'NOT_FOUND',
      message: expect.stringContaining(`${name}() found no element that matches "#nothing"`),
    });
  }
  expect((await rejection(session.run(ui.on, '#nothing', 'click', () => {}))).message).toContain(
    '"#nothing"',
  );
});

test('bad arguments are named', async ({ inTab }) => {
  const loose = ui as any;
  for (const [call, message] of [
    [() => ui.query('p['), '"p[" is none'],
    [() => loose.click(ui.query('#nothing')), 'not null'],
    [() => ui.createElement('<div>'), 'The tag "<div>"'],
    [() => loose.createElement('p', 'text'), 'the props, must be an object'],
    [() => loose.createElement('p', { onclick: 'alert(1)' }), '"onclick" must be a function'],
    [() => loose.createElement('p', {}, {}), 'A child must be'],
    [() => ui.createElement('p', { 'stlye.color': 'red' }), '"stlye.color" leads to no property'],
    [() => ui.createElement('p', { '__proto__.x': 1 }), '"__proto__.x" leads to no property'],
  ] as const) {
    expect(await rejection(inTab<Promise<unknown>>(call))).toMatchObject({
      code: 'INVALID_ARGUMENTS',
      message: expect.stringContaining(message),
    });
  }
});
