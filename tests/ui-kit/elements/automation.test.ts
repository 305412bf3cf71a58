import { build } from 'esbuild';
import { expect } from 'vitest';
import { browser, ui } from 'tabwire';
import { rejection } from '../../support/rig.js';
import { openPage, test } from '../fixtures.js';

test('query and queryAll look in the page, or in a part of it', async ({ rig }) => {
  const { inTab } = await openPage(rig, '<p>one</p><div><p>two</p></div>');
  await inTab(async () => {
    expect(await Promise.all((await ui.queryAll('p')).map((p) => ui.text(p)))).toEqual(['one', 'two']);
    expect(await ui.text((await ui.query('p', 'div'))!)).toBe('two');
    expect([await ui.query('b'), await ui.queryAll('b')]).toEqual([null, []]);
  });
});

test('waitFor notices a new element, a new class and a new state', async ({ rig }) => {
  const { page, inTab } = await openPage(rig, '<input type="checkbox">');
  for (const [selector, change] of [
    ['p', "document.body.append(document.createElement('p'))"],
    ['p.done', "document.querySelector('p').className = 'done'"],
    [':checked', "document.querySelector('input').checked = true"],
  ]) {
    const found = inTab(() => ui.waitFor(selector));
    expect(await inTab(() => ui.query(selector))).toBe(null);
    await page.evaluate(`void (${change})`);
    expect(await (await found).call('matches', selector)).toBe(true);
  }
});

test("waitFor names its selector when its own time, or the call's, runs out", async ({ session }) => {
  for (const wait of [
    () => session.run(ui.waitFor, '#never', { timeout: 20 }),
    () => session.with({ timeout: 200 }).run(ui.waitFor, '#never'),
  ]) {
    expect(await rejection(wait())).toMatchObject({
      code: 'TIMEOUT',
      message: expect.stringContaining('"#never"'),
    });
  }
});

test('click sends the events of a real one, and none to a disabled button', async ({ rig }) => {
  const { page, inTab } = await openPage(rig, '<button disabled>No</button><button id="yes">Yes</button>');
  const types = ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click'];
  await page.evaluate((types) => {
    const heard: string[] = ((window as any).heard = []);
    for (const type of types) addEventListener(type, () => heard.push(type));
  }, types);
  await inTab(() => Promise.all([ui.click('button'), ui.click('#yes')]));
  expect(await page.evaluate('[heard, document.activeElement.id]')).toEqual([types, 'yes']);
});

const APPS = {
  React: `import { createElement as h, useState } from 'react';
    import { createRoot } from 'react-dom/client';
    function App() {
      const [state, set] = useState({ text: '', area: '', pick: 'a', tick: false });
      const bind = (key, prop = 'value') => ({ [prop]: state[key], onChange: (e) => set({ ...state, [key]: e.target[prop] }) });
      return h('div', null, h('input', bind('text')), h('textarea', bind('area')),
        h('select', bind('pick'), h('option', null, 'a'), h('option', { value: 'b' }, 'Bee')),
        h('input', { type: 'checkbox', ...bind('tick', 'checked') }), h('output', null, Object.values(state).join()));
    }
    createRoot(document.querySelector('main')).render(h(App));`,
  Vue: `import { createApp } from 'vue/dist/vue.esm-browser.prod.js';
    createApp({
      data: () => ({ text: '', area: '', pick: 'a', tick: false }),
      template: '<input v-model="text"><textarea v-model.lazy="area"></textarea>' +
        '<select v-model="pick"><option>a</option><option value="b">Bee</option></select>' +
        '<input type="checkbox" v-model="tick"><output>{{ [text, area, pick, tick].join() }}</output>',
    }).mount('main');`,
};

test.for(['React', 'Vue'] as const)('%s notices what fill puts in', async (name, { rig }) => {
  const { outputFiles } = await build({
    stdin: { contents: APPS[name], resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    write: false,
  });
  const app = await rig.site(outputFiles[0].text, { 'content-type': 'text/javascript' });
  const { inTab } = await openPage(rig, '<main></main>');
  await inTab(async () => {
    await ui.loadScript(app);
    await ui.fill(ui.waitFor('input'), 'one');
    await ui.fill('textarea', 2);
    await ui.fill('select', 'Bee');
    await ui.fill('[type=checkbox]', true);
  });
  await expect.poll(() => inTab(() => ui.text('output'))).toBe('one,2,b,true');
});

test('fill works a multiple select and editable text, and says what it cannot fill', async ({ rig }) => {
  const body =
    '<select multiple><option>a<option>b<option>c</select><p contenteditable></p><input readonly><hr>';
  const { inTab } = await openPage(rig, body);
  await inTab(async () => {
    await ui.fill('select', ['a', 'c']);
    await ui.fill('p', '<b>');
    expect([(await ui.queryAll(':checked')).length, await ui.text('select'), await ui.text('p')]).toEqual([
      2,
      'a',
      '<b>',
    ]);
    expect((await rejection(ui.fill('select', 'z'))).message).toContain('no option "z" in "select"');
    expect((await rejection(ui.fill('input', 'z'))).message).toContain('read-only');
    expect((await rejection(ui.fill('hr', 'z'))).message).toContain('cannot fill "hr"');
  });
});

test('on delegates to elements that come later, until it is removed', async ({ rig }) => {
  const { page, inTab } = await openPage(rig, '<ul class="row"><li>other</li></ul>');
  const heard: string[] = [];
  const stop = await inTab(() =>
    ui.on('ul', 'click', async (event, row) => heard.push(`${event.target} in ${await ui.text(row)}`), {
      selector: '.row',
    }),
  );
  await page.$eval('ul', (list) =>
    list.insertAdjacentHTML('beforeend', '<li class="row">new <b>row</b></li>'),
  );
  await page.click('li');
  await page.click('b');
  await expect.poll(() => heard).toEqual(['<b> in new row']);

  await stop();
  await page.click('b');
  await inTab(() => ui.text('b'));
  expect(heard).toHaveLength(1);
});

test('an event is cancelled by a browser handler, or for a server handler by the option', async ({ rig }) => {
  const { page, inTab } = await openPage(rig, '<a id="a" href="#a">a</a> <a id="b" href="#b">b</a>');
  const heard: unknown[] = [];
  const stops = await inTab(() =>
    Promise.all([
      ui.on(
        '#a',
        'click',
        browser((event: Event) => event.preventDefault()),
      ),
      ui.on('#b', 'click', () => {}, { preventDefault: true }),
      ui.on('window', 'click', (event) => heard.push(event.defaultPrevented)),
    ]),
  );
  await page.click('#a');
  await page.click('#b');
  await expect.poll(() => heard).toEqual([true, true]);
  for (const stop of stops) await stop();
});

test('click takes an element that is not in the page', async ({ session }) => {
  const clickDetached = browser(async () => {
    let clicks = 0;
    const button = Object.assign(document.createElement('button'), { onclick: () => clicks++ });
    await ui.local.click(button);
    return clicks;
  });
  expect(await session.run(clickDetached)).toBe(1);
});
