import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test, type User } from '../support/cli.js';
import type { Rig } from '../support/rig.js';
import { KEYS } from '../support/terminal.js';
import { sizeOf } from './compare.js';
import { isPickerShown } from './picking.js';

const SHOP = `<style>body { margin: 0; height: 900px } html { scrollbar-width: none }</style>
  <form style="position: absolute; left: 10px; top: 20px; width: 200px; height: 80px">
    <input type="password" value="secret"><button type="button" id="pay">Pay</button></form>
  <div id="veil" style="position: absolute; left: 100px; top: 55px; width: 20px; height: 10px"></div>
  <h1 style="position: absolute; top: 200px; margin: 0">Shop</h1><nav hidden><a>Help</a></nav>
  <script>
    localStorage.cart = '3';
    class Cart { items = new Map([['tea', 2]]); note = '\\x1b[2J'; get total() { throw Error('A getter ran.') } }
  </script>`;

/** A hub that the CLI has started, and a way to open the shop against it, under a policy that forbids `eval`. */
async function serveShop(rig: Rig, user: User) {
  const { terminal, url } = await user.serve();
  let count = 0;
  const open = async (label: string, policy = '') => {
    const headers = { 'content-security-policy': `script-src ${url} 'unsafe-inline'; ${policy}` };
    const html = `<!doctype html><link rel="icon" href="/"><script src="${url}/j" data-label="${label}"></script><body>${SHOP}`;
    const page = await rig.page(await rig.site(html, headers));
    await page.setViewport({ width: 500, height: 300 });
    await terminal.prompt(new RegExp(`all\\(${++count}\\)`));
    return page;
  };
  return { terminal, open, sizeOfFile: (name: string) => sizeOf(readFileSync(join(user.folder, name))) };
}

test("the prompt prints a page's objects with their contents, and has $ and $$", async ({ rig, user }) => {
  const { terminal, open } = await serveShop(rig, user);
  const page = await open('phone');
  expect(await terminal.enter('document.title')).toMatch(/document is not defined\n.*Type \.page/);
  expect(await terminal.enter('await window')).toContain('Type .page');
  expect(await terminal.enter('documnet')).not.toContain('.page');
  expect(await terminal.enter('.js localStorage')).toMatch(/^\[phone#\w+\] Storage { cart: '3' }$/);

  await terminal.enter('.use phone');
  await terminal.enter('const stored = await browser(() => ({ all: [localStorage] }))()');
  await page.evaluate(`localStorage.cart = '4'`);
  expect(await terminal.enter('stored')).toBe("{ all: [ Storage { cart: '4' } ] }");
  expect(await terminal.enter('_.all[0].get("cart")')).toBe("'4'");

  await terminal.enter('.page');
  expect(await terminal.enter('location')).toContain("pathname: '/'");
  expect(await terminal.enter(`fetch('/x')`)).toMatch(/^Response {[^]*200/);
  expect(await terminal.enter('new Cart()')).toBe("Cart { items: Map(1) { 'tea' => 2 }, note: '\\x1b[2J' }");
  expect(await terminal.enter(`[$('#pay'), $$('*', $('form')).length, '$' in window]`)).toBe(
    '[ <button#pay>Pay</button>, 2, false ]',
  );
  await terminal.enter(`const $ = () => 'own'`);
  expect(await terminal.enter(`[$('h1'), $$('h1')]`)).toBe("[ 'own', [ <h1>Shop</h1> ] ]");

  await page.reload();
  await expect.poll(() => terminal.text.match(/joined:/g)).toHaveLength(2);
  await terminal.enter('.page');
  expect(await terminal.enter('stored')).toBe('{ all: [ [Storage] ] }');
});

test('.inspect, .pick, .snapshot and .screenshot', async ({ rig, user }) => {
  const { terminal, open, sizeOfFile } = await serveShop(rig, user);
  expect(await terminal.enter('.screenshot')).toBe('No tab is connected.');
  const page = await open('phone');

  terminal.type('.pick Which?\r');
  await expect.poll(() => isPickerShown(page)).toBe(true);
  terminal.type(KEYS.ctrlC);
  await expect.poll(() => isPickerShown(page)).toBe(false);
  await terminal.prompt();

  const picked = terminal.enter('.pick');
  await expect.poll(() => isPickerShown(page)).toBe(true);
  await page.mouse.click(20, 215);
  expect(await picked).toMatch(/\ngetByRole\('heading', { name: 'Shop' }\)\n\n<h1> is /);
  expect(await terminal.enter('_.textContent()')).toBe("'Shop'");

  const report = await terminal.enter('.inspect form');
  expect(report).toContain(
    '<form> is 200×80 at 10, 20 in a viewport of 500×300\nIts middle is covered by <div#veil>',
  );
  expect(report).toContain('\n  <input type="password" value="••••••••">\n');
  expect(report).toContain('\nposition: absolute\ntop: 20px\n');
  expect(report).not.toContain('opacity');
  expect(await terminal.enter(`.inspect 'nav a'`)).toContain('<a> has no box: <nav> has display: none');
  expect(await terminal.enter('.inspect form *')).toMatch(/^The first of 2 matches:\n<input/);
  expect(await terminal.enter('.inspect table')).toBe('No element matches table.');
  expect(await terminal.enter('.inspect a[')).toMatch(/^locator\('a\['\)/);

  expect(await terminal.enter('.snapshot')).toContain('- button "Pay"\n');
  expect(await terminal.enter('.screenshot a b.png')).toBe(join(user.folder, 'a b.png'));
  expect(sizeOfFile('a b.png')).toEqual([500, 300]);
  await terminal.enter('.screenshot --full-page whole.png');
  await terminal.enter('.screenshot form.png --selector form');
  expect(['whole.png', 'form.png'].map(sizeOfFile)).toEqual([
    [500, 900],
    [200, 80],
  ]);
  expect(await terminal.enter('.screenshot --fullpage')).toContain('There is no option --fullpage');
  await open('desk');
  expect(await terminal.enter('.pick')).toContain('Choose it with .use');
});

test('tabwire eval, snapshot and screenshot', async ({ rig, user }) => {
  const { open, sizeOfFile } = await serveShop(rig, user);
  expect(await user.run(['snapshot'])).toEqual({
    code: 5,
    stdout: '',
    stderr: 'tabwire: No tab is connected.\n',
  });
  await open('phone');
  expect((await user.run(['eval', 'localStorage'])).stdout).toBe("Storage { cart: '3' }\n");
  expect(JSON.parse((await user.run(['eval', '--json', '[localStorage]'])).stdout)).toEqual([
    {
      id: expect.any(String),
      label: 'phone',
      status: 'fulfilled',
      value: ['[Storage]'],
      preview: "[ Storage { cart: '3' } ]",
    },
  ]);
  expect((await user.run(['snapshot'])).stdout).toMatch(/^- heading "Shop" \[level=1\]$/m);

  const { stdout } = await user.run(['screenshot', '--full-page']);
  const [name] = readdirSync(user.folder);
  expect([stdout, sizeOfFile(name!)]).toEqual([`${join(user.folder, name!)}\n`, [500, 900]]);

  await open('strict', "img-src 'self'");
  const both = await user.run(['screenshot', 'out/shop.png']);
  expect(both).toEqual({
    code: 1,
    stdout: expect.stringMatching(/^\[phone#\w+\] .*out.shop-\w{12}\.png\n$/),
    stderr: expect.stringMatching(/^\[strict#\w+\] .*img-src.*\n$/),
  });
  expect(JSON.parse((await user.run(['snapshot', '--json', '--session', 'strict'])).stdout)).toMatchObject([
    { label: 'strict', status: 'fulfilled', value: expect.stringContaining('- button "Pay"') },
  ]);
});

test("the hub's page says what to do next, until it has something else to show", async ({
  rig,
  session,
  page,
}) => {
  const guide = session.tab.getByRole('heading', { name: 'Drive this tab' });
  expect(await guide.isVisible()).toBe(true);
  expect(await page.evaluate('[document.body.childElementCount, document.body.textContent.trim()]')).toEqual([
    1,
    expect.stringMatching(/^Connected/),
  ]);
  await page.evaluate(`document.body.append(document.createElement('canvas'))`);
  expect(await guide.isVisible()).toBe(false);

  const custom = await rig.hub({ page: { body: 'Welcome' } });
  expect(await (await fetch(custom.url)).text()).not.toContain('Drive this tab');
});

test('the prompt and the CLI say when a picture was scaled down', async ({ rig, user }) => {
  const { terminal, open } = await serveShop(rig, user);
  await (await open('phone')).evaluate(`document.body.style.height = '200000px'`);
  const warning = 'long.png: The picture was scaled down from 500×200000 to';
  expect(await terminal.enter('.screenshot long.png --full-page')).toContain(warning);
  const { stdout, stderr } = await user.run(['screenshot', 'long.png', '--full-page']);
  expect([stdout, stderr]).toEqual([`${join(user.folder, 'long.png')}\n`, expect.stringContaining(warning)]);
});
