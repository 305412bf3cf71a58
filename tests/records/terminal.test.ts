import { expect } from 'vitest';
import { test, type User } from '../support/cli.js';
import type { Rig } from '../support/rig.js';
import { minifiedApp, serveSite } from './fixtures.js';

/** Starts `tabwire`, and opens a page that logs, throws and makes a failing request while it loads. */
async function openBrokenPage(rig: Rig, user: User, args: string[] = []) {
  const { terminal, url } = await user.serve(args);
  const html = `<script>const original = fetch</script><script src="${url}/j" data-label="phone" crossorigin></script>
    <script>console.log('starting \\x1b]0;owned\\x07')</script><script src="/app.js"></script>
    <script>fetch('/status/500')</script>`;
  const site = await serveSite(rig, { '/': html, ...minifiedApp() });
  const page = await rig.page(site.url);
  await terminal.prompt(/all\(1\)>$/);
  return { terminal, page, site: site.url };
}

test('the prompt shows errors and failed requests unasked, and lists the rest', async ({ rig, user }) => {
  const { terminal, site } = await openBrokenPage(rig, user);
  await terminal.waitFor(/\] Uncaught TypeError: The cart has no items\n.* at .*\/src\/cart\.ts:4:/);
  await terminal.waitFor(/\[phone#\w+\] GET \S+\/status\/500 500 \(fetch, \d+ ms\)/);
  expect(terminal.text).not.toContain('starting');

  const logs = await terminal.enter('.logs');
  expect(logs).toMatch(/^\[phone#\w+\] \d\d:\d\d:\d\d Navigated to .*\n.* starting \\x1b\]0;owned\\x07\n/);
  expect(logs).toMatch(/Uncaught TypeError[^]*status\/500/);
  expect(logs).not.toContain('(script');

  await terminal.enter('.use phone');
  await expect.poll(() => terminal.enter('.network')).toContain(`GET ${site}/app.js`);
  expect(await terminal.enter('.network STATUS/')).toMatch(/^[\d:]+ GET \S+ 500 \(fetch, \d+ ms\)$/);
  expect(await terminal.enter('.logs --type request app.js')).toContain(`GET ${site}/app.js`);
  expect(await terminal.enter('.logs nowhere')).toBe('No logs contain that.');

  await terminal.enter('.console on');
  terminal.type(
    `.js void setTimeout(() => { setTimeout(console.log, 0, 'then' + 'ce'); throw 'on' + 'ly' })\r`,
  );
  await terminal.waitFor('] thence');
  expect(terminal.text.match(/Uncaught Error: only/g)).toHaveLength(1);

  await terminal.enter('.console off');
  expect(await terminal.enter(`.js (await fetch('/status/503')).ok`)).toBe('false');
  expect(terminal.raw).not.toContain('\x1b]');
});

test('tabwire logs prints the records, and with --follow goes on', async ({ rig, user }) => {
  const { terminal, page } = await openBrokenPage(rig, user);
  await terminal.waitFor('/status/500 500');

  const plain = await user.run(['logs']);
  expect(plain).toMatchObject({ code: 0, stderr: '' });
  expect(plain.stdout).toMatch(/^[\d:]+ Navigated to [^]*starting \\x1b[^]*cart\.ts:4:[^]*status\/500 500/);
  expect(JSON.parse((await user.run(['logs', '--json', '--session', 'phone'])).stdout)).toMatchObject([
    { label: 'phone', dropped: 0, value: expect.arrayContaining([expect.objectContaining({ status: 500 })]) },
  ]);
  expect((await user.run(['logs', 'STARTING'])).stdout).toMatch(/^[\d:]+ starting .*\n$/);
  expect((await user.run(['logs', '--session', 'tablet'])).code).toBe(5);

  // The page counts while the command starts, so a line that is lost or printed twice would show.
  await page.evaluate('var count = 0, timer = setInterval(() => count < 900 && console.info(count++), 10)');
  const { output, child, ended } = user.start(['logs', '--follow', '--json', '--session', 'phone']);
  await expect.poll(() => output.stdout).toContain('"info"');
  const total = (await page.evaluate('clearInterval(timer); console.info(count++); count')) as number;
  const counted = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter(({ level }) => level === 'info')
      .map(({ text }) => Number(text));
  await expect.poll(counted).toEqual(Array.from({ length: total }, (_, index) => index));

  child.stdout.destroy();
  await page.evaluate('for (let line = 0; line < 1100; line++) console.log(line)');
  expect((await ended).code).toBe(0);
  expect((await user.run(['logs'])).stderr).toMatch(/^… \d+ older records were dropped\n$/);
});

test('--no-record leaves the page alone, and the commands say so', async ({ rig, user }) => {
  const { terminal } = await openBrokenPage(rig, user, ['--no-record']);
  expect(await terminal.enter('.js fetch === original')).toMatch(/\] true$/);
  expect(await terminal.enter('.logs')).toContain('without --no-record');
  expect(await user.run(['logs'])).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('keeps no records'),
  });
  expect(terminal.text).not.toContain('Uncaught');
});
