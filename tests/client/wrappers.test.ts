import { createContext, runInContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root } from '../../scripts/assets.js';

const hooks = buildSync({
  absWorkingDir: root,
  entryPoints: ['client/modules/wrappers/hooks.ts'],
  bundle: true,
  globalName: 'hooks',
  write: false,
}).outputFiles[0].text;

/** Runs code in a page that has a function `greet`, and two modules with their own copies of the hooks. */
function inPage(code: string): unknown {
  const page = `var window = globalThis, seen = [], greet = (name) => 'Hello, ' + name, original = greet;
    ${hooks} var first = hooks; ${hooks} var second = hooks;
    var note = (label) => ({ after: () => void seen.push(label) });`;
  return runInContext(page + code, createContext());
}

test('modules share one wrapper, which stays until the last has stopped', () => {
  const result = inPage(`
    const stopFirst = first.wrap(window, 'greet', note('first'));
    const wrapper = greet;
    const stopSecond = second.wrap(window, 'greet', note('second'));
    const isShared = greet === wrapper && second.unwrapped(greet) === original;
    greet();
    stopFirst();
    greet();
    stopSecond();
    [isShared, seen, greet === original]`);
  expect(result).toEqual([true, ['first', 'second', 'second'], true]);
});

test('a function that the page puts over the wrapper stays, and each hook sees a call once', () => {
  const result = inPage(`
    const stopFirst = first.wrap(window, 'greet', note('first'));
    const wrapper = greet;
    const pages = (greet = (name) => (name ? wrapper(name) : 'Nobody'));
    const stopSecond = second.wrap(window, 'greet', note('second'));
    greet('Ada');
    greet();
    stopFirst();
    stopSecond();
    [greet('Ada'), seen, greet === pages]`);
  expect(result).toEqual(['Hello, Ada', ['first', 'second', 'second'], true]);
});

test('a hook may replace the result, but its errors and its own calls go unnoticed', () => {
  const result = inPage(`
    first.wrap(window, 'greet', { before() { throw new Error('hook'); }, after: ({ result }) => result + '!' });
    second.wrap(window, 'greet', { before: ({ args }) => seen.push(greet(args[0])) });
    [greet('Ada'), seen]`);
  expect(result).toEqual(['Hello, Ada!', ['Hello, Ada']]);
});

test('a wrapped class can be extended', () => {
  const result = inPage(`
    window.Socket = class {};
    first.wrap(window, 'Socket', { after: ({ result }) => void seen.push(result.constructor.name) });
    class Mine extends Socket {}
    [new Mine() instanceof Socket, seen]`);
  expect(result).toEqual([true, ['Mine']]);
});
