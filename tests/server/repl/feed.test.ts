import { expect } from 'vitest';
import { KEYS } from '../../support/terminal.js';
import { test } from './fixtures.js';

test('.console shows logs and uncaught errors by tab, while it is on', async ({ terminal, open }) => {
  await open('phone');
  expect(await terminal.enter(`.js console.log('before')`)).not.toContain('before');

  await terminal.enter('.console on');
  terminal.type(`.js console.warn('one\\ntwo'); void setTimeout(() => null.x)\r`);
  await terminal.waitFor(/\[phone#\w+\] warn: one\n\[phone#\w+\] two\n/);
  await terminal.waitFor(/\[phone#\w+\] Uncaught TypeError/);

  await terminal.enter('.console off');
  expect(await terminal.enter(`.js console.log('after')`)).not.toContain('after');
});

test('nothing that is printed breaks the line being typed', async ({ rig, terminal, url }) => {
  await terminal.enter('.console on');
  await terminal.enter(`hub.addToBoot(server(() => process.stderr.write('boot' + 'ed')))`);
  await terminal.enter(`hub.addToBoot(browser(() => console.log('hello')))`);
  // Long enough to wrap, with the cursor in its middle.
  const typed = `'${'x'.repeat(200)}'.length`;
  terminal.type(typed + KEYS.left.repeat(8));
  await terminal.waitFor(typed);

  const page = await rig.page(`${url}/?label=phone`);
  await terminal.waitFor('\nbooted\n');
  await terminal.waitFor('] hello');
  await page.goto('about:blank');
  await terminal.waitFor(`left (unloaded)\ntabwire all(0)> ${typed}`);

  terminal.type('y');
  await terminal.waitFor("xy'.length");
  terminal.type(KEYS.enter);
  await terminal.waitFor('\n201\n');
  expect(terminal.lines.filter((line) => line.includes('xxx'))).toHaveLength(1);
  expect(terminal.text).toMatch(/addToBoot.*\n.*\n\[phone#\w+\] joined: .*\nbooted\n\[phone#\w+\] hello\n/);
});

test('a flood is cut to a bounded rate, and the rest is counted', async ({ terminal, open }) => {
  const [noisy] = await open('noisy');
  await terminal.enter('.console on');
  await terminal.enter('.js 0');
  const start = performance.now();
  await noisy.evaluate(`for (let i = 0; i < 500; i++) console.log('line', i)`);

  const shown = () => terminal.text.match(/\] line \d+/g)?.length ?? 0;
  const skipped = () =>
    [...terminal.text.matchAll(/… (\d+) more from noisy/g)].reduce(
      (sum, [, count]) => sum + Number(count),
      0,
    );
  await terminal.until('to account for each line', () => shown() + skipped() === 500);
  expect(shown()).toBeLessThanOrEqual(40 * Math.ceil((performance.now() - start) / 1000));
  expect(shown()).toBeGreaterThan(0);
});

test('escape codes from a tab are printed as text, wherever they show', async ({ terminal, open }) => {
  const evil = '\x1b]0;owned\x07\x9b2J\u202e';
  const [page] = await open(`\x1b]0;owned\x07`);
  await page.evaluate((evil) => {
    document.title = evil;
    document.body.id = evil;
    const error = Object.assign(new Error(evil, { cause: evil }), { name: evil, [evil]: evil });
    Object.assign(window, { evil, error, bag: { [`key${evil}`]: 1, keyA: 2, keyB: 3 } });
  }, evil);

  await terminal.enter('.console on');
  expect(await terminal.enter('.sessions')).toContain('\\x1b]0;owned\\x07');
  await terminal.enter(`hub.setDebugSession(hub.sessions()[0])`);
  await terminal.enter('browser(() => { throw error })()');
  await terminal.enter('.use nobody');
  await terminal.enter('.use debug');
  for (const line of [
    '.js evil',
    '.js throw error',
    '.js [error, new RegExp(evil), bag, document.body, document.title]',
    '.js console.log(evil)',
    'currentSession().info',
    `const held = await remoteExec('error'); held`,
    'throw held',
  ]) {
    expect(await terminal.enter(line), line).toMatch(/\\x1b]0;owned/i);
  }
  terminal.type('.js void setTimeout(() => { throw error }), 7\r');
  await terminal.waitFor(/\] Uncaught \\x1b/);

  await terminal.enter(`const copy = await remoteExec('bag')`);
  // Each key waits for the one before it: Node leaves raw mode while it completes, and a Ctrl+U sent then is lost.
  for (const start of ['.js bag.ke', 'copy.ke']) {
    terminal.type(start);
    await terminal.prompt(/\.ke$/);
    terminal.type(KEYS.tab);
    await terminal.prompt(/\.key$/);
    terminal.type(KEYS.tab);
    await terminal.waitFor(new RegExp(`${start.slice(-6)}yA +\\w+\\.keyB\\n`));
    terminal.type(KEYS.ctrlU);
    await terminal.prompt();
  }

  for (const code of ['\x1b]', '\x07', '\x9b', '\u202e']) expect(terminal.raw).not.toContain(code);
});
