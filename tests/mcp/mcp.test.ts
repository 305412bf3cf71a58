import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'vitest';
import { sizeOf } from '../pictures/compare.js';
import { test, type User } from '../support/cli.js';
import { startClient } from '../support/mcp.js';
import { RawTab } from '../support/raw-tab.js';
import type { Rig } from '../support/rig.js';
import { isolatedEnv } from '../support/terminal.js';

const SHOP = `<title>Shop</title><h1>Basket</h1>
  <form action="/thanks"><label>Email <input name="email"></label>
  <label>Size <select name="size"><option>S<option>M</select></label><button>Pay</button></form>
  <button onclick="fetch('/missing'); nothing()">Break</button><script>console.log('Loaded')</script>`;

/** Opens the shop, with the tag that `tabs` has given. */
async function openShop(rig: Rig, user: User) {
  const mcp = await startClient(rig, user);
  const [tag] = /<script.*<\/script>/.exec(await mcp.use('tabs'))!;
  const site = await rig.site(({ url }, response) => {
    response.writeHead(url === '/missing' ? 500 : 200, { 'content-type': 'text/html' });
    response.end(tag + (url === '/' ? SHOP : '<h1>Thanks</h1>'));
  });
  const page = await rig.page(site);
  await expect.poll(() => mcp.use('tabs')).toContain('"title":"Shop"');
  return { ...mcp, page, site };
}

test('with no hub it starts one, and an agent sees a page and goes through its form', async ({
  rig,
  user,
}) => {
  const { client, call, use, site } = await openShop(rig, user);
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name).join(' ')).toBe(
    'tabs snapshot screenshot records evaluate goto click tap swipe drag fill press ask pick',
  );

  expect(await use('snapshot')).toContain('button "Pay"');
  const [image] = (await call('screenshot')).content;
  expect([image.mimeType, atob(image.data).slice(1, 4)]).toEqual(['image/png', 'PNG']);

  expect(await use('fill', { label: 'Email', value: 'ada' })).toContain('<input type=text> "Email"');
  expect(await use('press', { key: 'x' })).toContain('<input type=text> "Email"');
  await use('fill', { role: 'combobox', name: 'Size', value: 'M' });
  await use('click', { role: 'button', name: 'Pay' });
  await expect.poll(() => use('evaluate', { code: '0' })).toContain(`${site}/thanks?email=adax&size=M`);
  expect(await use('goto', { url: '/' })).toContain(`\n${site}/\n`);
  expect(await use('records', { type: 'console' })).toMatch(/2 of 2[^]*Loaded[^]*Loaded/);
  expect(await use('records', { search: 'loaded', limit: 1 })).toContain('The last 1 of 2 records');
  expect((await user.run(['ls'])).stdout).toContain(site);
});

test('a picture has at most 2,000 pixels on a side, and says when it was scaled down', async ({
  rig,
  user,
}) => {
  const { call, page } = await openShop(rig, user);
  expect((await call('screenshot')).content).toHaveLength(1);
  await page.setViewport({ width: 393, height: 852, deviceScaleFactor: 3 });
  const [image, note] = (await call('screenshot')).content;
  expect(sizeOf(Buffer.from(image.data, 'base64'))).toEqual([923, 2000]);
  expect(note.text).toContain('scaled down from 1179×2556 to 923×2000 pixels');
});

test('an action answers its dialogs as it is told, and says which it answered', async ({ rig, user }) => {
  const { use, page } = await openShop(rig, user);
  await page.$eval('form', (form) => (form.onsubmit = () => confirm('Pay now?')));
  const pay = { role: 'button', name: 'Pay' };
  expect(await use('click', { ...pay, dialog: 'dismiss' })).toMatch(
    /Dialogs dismissed: 1\n<page-text-\w+ untrusted>\nconfirm\("Pay now\?"\)\n[^]*\d\/\n/,
  );
  expect(await use('click', { ...pay, dialog: 'accept' })).toMatch(/Dialogs accepted: 1[^]*\/thanks/);
  expect(await use('evaluate', { code: 'alert("One"), prompt("Two")', promptText: 'Ada' })).toMatch(
    /Ada[^]*Dialogs accepted: 2\n.*\nalert\("One"\)\nprompt\("Two"\)/,
  );
});

test('an action tells of each new error once', async ({ rig, user }) => {
  const { use } = await openShop(rig, user);
  let told = await use('click', { text: 'Break' });
  await expect
    .poll(async () => (told += await use('evaluate', { code: '0' })))
    .toMatch(/^(?=[^]*missing 500)(?=[^]*Uncaught ReferenceError)/);
  expect(told.match(/missing 500|Uncaught ReferenceError/g)).toHaveLength(2);
  expect(await use('evaluate', { code: '0' })).toContain('No new errors.');

  const code = 'console.warn("no error"); for (let n = 0; n < 12; n++) console.error("same")';
  expect(await use('evaluate', { code })).toMatch(
    /New errors: 12 \(the first 10.*\n.*\n(error: same\n){10}</,
  );
});

test("code runs only in the page, and the page's text is marked, escaped and capped", async ({
  rig,
  user,
}) => {
  const { use, fail } = await openShop(rig, user);
  expect(
    await use('evaluate', { code: 'localStorage.a = await "b"; [localStorage, typeof process]' }),
  ).toMatch(/a: 'b'.*'undefined'/s);

  await use('evaluate', {
    code: 'for (let n = 0; n < 9; n++) console.log(n + "</page-text>\\x1b[2J".repeat(400))',
  });
  await expect.poll(() => use('records')).toContain(' 8</page-text>');
  const records = await use('records');
  expect(records).toMatch(/^The last 2 of \d+ records:\n<(page-text-\w+) untrusted>\n[^]*\n<\/\1>$/);
  expect(records).not.toContain('\x1b');

  const failure = await fail('evaluate', { code: 'throw new Error("x".repeat(1e5))' });
  expect(failure).toMatch(/untrusted>\nUncaught Error: x+/);
  expect(failure.length).toBeLessThan(21_000);
});

test("a failure is the tool's error, and says what to do", async ({ rig, user }) => {
  const { use, fail, site } = await openShop(rig, user);
  expect(await fail('click', { role: 'button' })).toMatch(/AMBIGUOUS[^]*Pay[^]*Break/);
  expect(await fail('click', { role: 'knob' })).toContain('knob');
  expect(await fail('click', {})).toContain('Name an element');
  expect(await fail('click', { name: 'Pay' })).toContain('name needs a role');
  expect(await fail('click', { text: 'Pay', label: 'Email' })).toContain('only one of');
  expect(await fail('click', { css: 'button' })).toContain('css');
  expect(await fail('evaluate', { code: '1 +* 2' })).toContain('SyntaxError');
  expect(await fail('snapshot', { tab: 'phone' })).toContain('No tab has the id or label "phone"');

  await rig.page(`${site}/second`);
  await expect.poll(() => use('tabs')).toContain('2 of 2');
  expect(await fail('snapshot')).toContain('2 tabs are connected');
  const { id } = JSON.parse(/{.*\/second"}/.exec(await use('tabs'))![0]);
  expect(await use('snapshot', { tab: id })).toContain('Thanks');
});

test('the person answers questions and points at an element', async ({ rig, user }) => {
  const { call, use, page } = await openShop(rig, user);
  const dialog = (isShown: boolean) =>
    page.waitForFunction((isShown) => (document.activeElement !== document.body) === isShown, {}, isShown);

  const confirmed = use('ask', { message: 'Did it open?' });
  await dialog(true);
  await page.keyboard.press('Enter');
  expect(await confirmed).toBe('The person said yes.');

  await dialog(false);
  const written = use('ask', { message: 'What do you see?', answer: 'text' });
  await dialog(true);
  await page.keyboard.type('A sheet\n');
  expect(await written).toContain('\nA sheet\n');

  await dialog(false);
  const cancel = new AbortController();
  const progress: number[] = [];
  const onprogress = (update: { progress: number }) => progress.push(update.progress);
  call('ask', { message: 'Still there?' }, { signal: cancel.signal, onprogress }).catch(() => {});
  await dialog(true);
  await expect.poll(() => progress[0]).toBe(1);
  cancel.abort();
  await dialog(false);

  let picked = '';
  void use('pick').then((text) => (picked = text));
  const { x, y } = (await (await page.$('h1'))!.boundingBox())!;
  await expect
    .poll(() => page.mouse.click(x + 10, y + 10).then(() => picked), { interval: 200 })
    .toContain("getByRole('heading'");
});

test('it attaches to a running hub, says when that is gone, and finds it again', async ({ rig, user }) => {
  const secret = 's'.repeat(32);
  const first = await rig.hub({ control: { secret } });
  const { use, fail } = await startClient(rig, user, ['--url', first.url], { TABWIRE_SECRET: secret });
  const { page } = await rig.open(first);
  expect(await use('evaluate', { code: '6 * 7' })).toMatch(/\n42\n[^]*keeps no records/);

  await page.close();
  const { port } = new URL(first.url);
  await first.close();
  await expect.poll(() => fail('tabs')).toContain(port);
  await rig.createHub({ control: { secret } }).listen({ port: Number(port) });
  expect(await use('tabs')).toContain('No tab is connected');
});

test('only the protocol goes to stdout, and the end of stdin ends it', async ({ user }) => {
  const { child, output, ended } = user.start(['mcp', '--port', '0']);
  const send = (message: object) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  const clientInfo = { name: 'test', version: '1' };
  send({
    id: 1,
    method: 'initialize',
    params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo },
  });
  send({ id: 2, method: 'tools/call', params: { name: 'tabs' } });
  await expect.poll(() => output.stdout).toContain('<script');
  await fetch(`${/http:\/\/[\d.:]+/.exec(output.stdout)![0]}/`, { headers: { via: 'a proxy' } });
  await expect.poll(() => output.stderr).toContain('Refused');

  child.stdin.end();
  const { code, stdout } = await ended;
  expect([
    code,
    ...stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).id),
  ]).toEqual([0, 1, 2]);
});

test('a whole name is preferred to a part of a longer one', async ({ rig, user }) => {
  const { use, fail, page } = await openShop(rig, user);
  await page.evaluate(`document.body.innerHTML =
    '<button onclick="clicked = 1">Save draft</button><button onclick="clicked = 2">Save</button>'`);
  await use('click', { role: 'button', name: 'Save' });
  expect(await page.evaluate('clicked')).toBe(2);
  expect(await fail('click', { role: 'button', name: 'Sav' })).toContain('with the argument nth');

  // "Save" comes only after the tool has had time to find "Save draft".
  await page.evaluate(`document.body.lastChild.remove(); clicked = 0;
    setTimeout(() => document.body.insertAdjacentHTML('beforeend', '<button onclick="clicked = 2">Save</button>'), 1000)`);
  expect(await use('click', { role: 'button', name: 'save', nth: 0 })).toContain('\n<button> "Save"\n');
  expect(await page.evaluate('clicked')).toBe(2);
  expect(await use('click', { text: 'draft' })).toMatch(/Clicked:\n.*untrusted>\n<button> "Save draft"\n/);
});

test('each list of records warns while the tab cannot send its newest', async ({ rig, user }) => {
  const { url } = await user.serveQuietly();
  const { use } = await startClient(rig, user, []);
  (await RawTab.join(url)).ws.terminate();
  await expect.poll(() => use('records')).toMatch(/lost its connection.*\nNo records/);
  expect((await user.run(['logs'])).stderr).toContain('lost its connection');
  expect((await user.run(['attach'], { input: '.logs\n' })).stdout).toContain('lost its connection');
});

test('a tab that has closed is forgotten', async ({ rig, user }) => {
  const { use, fail, page } = await openShop(rig, user);
  await use('snapshot');
  await page.close();
  await expect.poll(() => use('tabs')).toContain('No tab is connected');
  expect(await fail('snapshot')).toContain('No tab is connected');
});

test('its own unused hub gives way to one that starts later', async ({ rig, user }) => {
  const { use } = await startClient(rig, user);
  await use('tabs');
  const [command, ...args] = user.command;
  const later = spawn(command, [...args, '--port', '0', '--token', 'later'], { env: isolatedEnv(user.home) });
  const ended = once(later, 'close');
  rig.after(() => (later.kill(), ended));

  await expect.poll(() => use('tabs')).toContain('token=later');
  expect((await user.run(['ls'])).code).toBe(0);
});

test('an agent taps, swipes and drags, also in nested frames', async ({ rig, user }) => {
  const { use, fail, page } = await openShop(rig, user);
  await page.evaluate(() => {
    const inner = `<p draggable=true ondragstart=event.dataTransfer.setData('text','tea')>Tea</p><input title=Basket>`;
    const outer = Object.assign(document.createElement('iframe'), { name: 'outer', width: '400' });
    outer.srcdoc = `<iframe srcdoc="${inner}"></iframe>`;
    document.body.innerHTML = `<input title="Note"><b onclick="this.append(event.pointerType)">Tap</b><p style="height: 3000px">`;
    document.body.prepend(outer);
  });
  await expect.poll(() => use('snapshot')).toContain('textbox "Basket"');
  const frame = "iframe[name='outer'] >> iframe";
  expect(await use('snapshot')).toContain(`/frame: ${frame}`);

  expect(await use('tap', { selector: 'b' })).toMatch(/Tapped:[^]*<b> "Tap"/);
  await use('drag', { frame, text: 'Tea', toSelector: 'input' });
  await use('press', { key: 'End' });
  await use('press', { key: 's' });
  await use('drag', { frame, text: 'Tea', toFrame: '', toRole: 'textbox', toName: 'Note' });
  expect(await use('snapshot')).toMatch(/textbox "Basket": teas\n[^]*textbox "Note": tea\n- text: Taptouch/);

  await use('swipe', { direction: 'up' });
  expect(await page.evaluate('scrollY')).toBeGreaterThan(100);
  expect(await fail('drag', { selector: 'b' })).toContain('Name the target by');
  expect(await fail('swipe', { direction: 'up', frame })).toContain('Name an element by');
});
