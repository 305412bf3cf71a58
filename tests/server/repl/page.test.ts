import { expect } from 'vitest';
import { KEYS } from '../../support/terminal.js';
import { test } from './fixtures.js';

test('.js answers under the name of each tab, or bare for one', async ({ terminal, open }) => {
  expect(await terminal.enter('.js 1')).toBe('No tab is connected, so nothing ran.');
  const [page] = await open('one', 'two');
  await page.evaluate('window.only = 1');
  expect(await terminal.enter('.js only + 1')).toMatch(/^\[one#\w+\] 2\n\[two#\w+\] Uncaught ReferenceError/);

  await terminal.enter('.use one');
  expect(await terminal.enter('.js document.body')).toBe('<body>');
  expect(await terminal.enter(`_.get('tagName')`)).toBe("'BODY'");
  expect(await terminal.enter('.js double(4)')).toBe('8');
  expect(await terminal.enter('.js 1 +')).toMatch(/^Uncaught SyntaxError: Unexpected token \(1:3\)$/);
});

test.for([
  ['no policy', () => ({})],
  ['a policy that forbids eval', (url: string) => ({ 'content-security-policy': `script-src ${url}` })],
] as const)(
  '.page keeps declarations from line to line, with %s',
  async ([, headers], { rig, terminal, url }) => {
    await rig.page(await rig.site(`<script src="${url}/j" data-label="site"></script>`, headers(url)));
    await terminal.prompt(/all\(1\)/);
    await terminal.enter('.use site');
    await terminal.enter('.page');
    expect(terminal.currentLine).toMatch(/^tabwire site#\w+ page>$/);

    expect(await terminal.enter('const { a, b: [c] } = await Promise.resolve({ a: 1, b: [2] })')).toBe(
      'undefined',
    );
    await terminal.enter('let count = 0; function next() { return ++count } class Box { size = a + c }');
    expect(await terminal.enter('next(); next()')).toBe('2');
    expect(await terminal.enter('{ count, size: new Box().size }')).toBe('{ count: 2, size: 3 }');
    expect(await terminal.enter('const name = [1]; name')).toBe('[ 1 ]');
    expect(await terminal.enter('const location = 1')).toMatch(/SyntaxError: The page has a "location"/);
    expect(await terminal.enter('const double = 1')).toMatch(/Choose another name/);

    terminal.type('[a,\rc].join()\r');
    await terminal.waitFor(/\n'1,2'\n/);

    await terminal.prompt();
    terminal.type('document.body.childEle');
    await terminal.prompt(/childEle$/);
    terminal.type(KEYS.tab);
    await terminal.prompt(/> document\.body\.childElementCount$/);
    terminal.type(`${KEYS.ctrlU}1 + coun`);
    await terminal.prompt(/coun$/);
    terminal.type(KEYS.tab);
    await terminal.prompt(/> 1 \+ count$/);
    terminal.type(KEYS.ctrlU);

    await terminal.enter('.page');
    expect(await terminal.enter('[typeof count, typeof process]')).toBe("[ 'undefined', 'object' ]");
  },
);

test('Ctrl+C ends a wait in the page', async ({ terminal, open }) => {
  const [page] = await open('');
  await terminal.enter('.page on');
  terminal.type('await new Promise(() => (window.started = true))\r');
  await expect.poll(() => page.evaluate('window.started')).toBe(true);
  terminal.type(KEYS.ctrlC);
  await terminal.waitFor('Aborted.');
  expect(await terminal.enter('started')).toMatch(/^\[\w{12}\] true$/);
});
