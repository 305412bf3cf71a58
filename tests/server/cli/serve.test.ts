import { existsSync, chmodSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { get } from 'node:http';
import { delimiter, join } from 'node:path';
import { renderUnicodeCompact } from 'uqr';
import { expect } from 'vitest';
import { banner } from '../../../server/cli/banner.js';
import { networkUrls } from '../../../server/discovery/joining.js';
import { openTabs, test } from '../../support/cli.js';
import { KEYS } from '../../support/terminal.js';

const THROWING = `browser(() => fail().catch((error) => error.message))()`;

function statusOf(url: string, headers: Record<string, string> = {}) {
  return new Promise((resolve, reject) => {
    get(url, { headers, agent: false }, (response) => resolve(response.resume().statusCode)).on(
      'error',
      reject,
    );
  });
}

test('the printed tag joins a local page, and the snippet any page', async ({ rig, user }) => {
  const { terminal, url } = await user.serve(['--page']);
  const [tag] = await terminal.waitFor(/<script.*/);
  const [snippet] = await terminal.waitFor(/document\.head.*/);
  const site = await rig.site(tag);

  await rig.page(site);
  await terminal.prompt(/all\(1\) page>$/);
  const foreign = await rig.page(site.replace('127.0.0.1', 'shop.test'));
  await terminal.waitFor('Refused a socket');
  await foreign.goto((await rig.site('<p>Shop')).replace('127.0.0.1', 'shop.test'));
  await foreign.evaluate(snippet);
  await terminal.prompt(/all\(2\) page>$/);
  expect(await terminal.enter('location.hostname')).toMatch(/'127\.0\.0\.1'\n.*'shop\.test'/);

  // The page holds the token, so it goes only to those who need none.
  expect(await statusOf(url)).toBe(200);
  expect(await statusOf(url, { host: 'rebound.test' })).toBe(403);
  expect(await statusOf(url, { origin: 'http://shop.test' })).toBe(403);
  expect(await statusOf(url, { 'x-forwarded-for': '192.0.2.1' })).toBe(403);
});

test('on loopback a page sees what a server function throws', async ({ rig, user }) => {
  const { terminal, url } = await user.serve();
  await openTabs(rig, terminal, url, '');
  await terminal.enter(`const fail = server(() => { throw new Error('de' + 'tails') })`);
  expect(await terminal.enter(THROWING)).toContain("[ 'details' ]");

  terminal.type(KEYS.ctrlD);
  expect(await terminal.exited).toBe(0);
  expect(readdirSync(join(user.home, '.tabwire/hubs'))).toEqual([]);
});

test('--host 0.0.0.0 needs the token, which is not the control secret, and hides errors', async ({
  rig,
  user,
}) => {
  const { terminal, url } = await user.serve(['--host', '0.0.0.0']);
  const [pageUrl, token] = await terminal.waitFor(/http:\/\/127\.0\.0\.1:\d+\/\?token=(\w{32})/);
  expect(await statusOf(url)).toBe(403);

  await rig.page(pageUrl);
  await terminal.prompt(/all\(1\)/);
  await terminal.enter(`const fail = server(() => { throw new Error('de' + 'tails') })`);
  expect((await terminal.enter(THROWING)).split(/^\[/m).at(-1)).toMatch(/^(?!.*details)\s+['"]/s);

  const { secret } = JSON.parse(readFileSync(join(user.home, `.tabwire/hubs/${terminal.pid}.json`), 'utf8'));
  expect(terminal.text).not.toContain(secret);
  expect((await user.run(['ls', '--url', url], { env: { TABWIRE_SECRET: token } })).code).toBe(4);
  expect((await user.run(['ls', '--url', pageUrl])).code).toBe(0);
});

test('with a token of its own, given in either way, a tab comes back after a restart', async ({
  rig,
  user,
}) => {
  const token = `it's "mine" & <more>`;
  const first = await user.serve(['--host', '0.0.0.0', '--token', token], { TABWIRE_TOKEN: 'overruled' });
  const [snippet] = await first.terminal.waitFor(/document\.head.*\)\)/);
  const page = await rig.page(await rig.site('<p>Shop'));
  await page.evaluate(snippet.replace(/\/\/[\d.]+:/, '//127.0.0.1:'));
  await first.terminal.prompt(/all\(1\)/);
  first.terminal.type(KEYS.ctrlD);
  await first.terminal.exited;

  const { terminal, url } = await user.serve(['--port', new URL(first.url).port], { TABWIRE_TOKEN: token });
  await terminal.prompt(/all\(1\)/);
  // On loopback, a local page still needs none.
  await rig.page(url);
  await terminal.prompt(/all\(2\)/);
});

test('the address for a phone comes with its QR code, and real networks come first', () => {
  const hub = { url: 'http://192.168.1.5:7500', host: '192.168.1.5', token: 'abc' };
  const code = renderUnicodeCompact('http://192.168.1.5:7500/?token=abc', { border: 2 });
  expect(banner(hub, { colors: false, columns: 80 })).toContain(
    `  http://192.168.1.5:7500/?token=abc\n${code.replace(/^/gm, '  ')}`,
  );

  const at = (address: string, internal = false) => [{ address, internal, family: 'IPv4' } as any];
  const interfaces = { lo: at('127.0.0.1', true), docker0: at('172.17.0.1'), wlan0: at('192.168.1.5') };
  expect(networkUrls({ ...hub, host: '0.0.0.0' }, interfaces)).toEqual([
    'http://192.168.1.5:7500',
    'http://172.17.0.1:7500',
  ]);
});

test('with no terminal it serves until a signal, and its file is private', async ({ user }) => {
  const { child, url, ended } = await user.serveQuietly();
  const file = join(user.home, `.tabwire/hubs/${child.pid}.json`);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(statSync(join(file, '..')).mode & 0o777).toBe(0o700);
  expect(await statusOf(url)).toBe(200);

  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
  expect(existsSync(file)).toBe(false);
});

test('--open gives the address to the opener, and does without one', async ({ user }) => {
  const opener = process.platform === 'darwin' ? 'open' : 'xdg-open';
  user.write({ [`bin/${opener}`]: '#!/bin/sh\necho "$1" > "$HOME/opened"\n', '../opened': '' });
  chmodSync(join(user.folder, 'bin', opener), 0o755);
  const { url } = await user.serve(['--open'], {
    PATH: join(user.folder, 'bin') + delimiter + process.env.PATH,
  });
  await expect.poll(() => readFileSync(join(user.home, 'opened'), 'utf8')).toBe(`${url}\n`);

  const { terminal } = await user.serve(['--open'], { PATH: user.folder });
  await terminal.waitFor('Could not open a browser');
  expect(await terminal.enter('1')).toBe('1');
});

test.for([
  ['with SIGHUP', []],
  // The signal goes to this shell, which ignores it.
  ['without a signal', ['sh', '-c', `trap '' HUP; "$@"; exit`, 'sh']],
] as const)('a terminal that closes %s ends an attached prompt, and a hub', async ([, shell], { user }) => {
  user.command = [...shell, ...user.command];
  const { terminal } = await user.serve();
  const attached = user.terminal(['attach']);
  await attached.prompt();

  attached.hangUp();
  expect(await attached.exited).toBe(129);
  terminal.hangUp();
  expect(await terminal.exited).toBe(0);
  expect(readdirSync(join(user.home, '.tabwire/hubs'))).toEqual([]);
});
