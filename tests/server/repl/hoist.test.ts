import { createContext, runInContext } from 'node:vm';
import { expect, test } from 'vitest';
import { UnfinishedLine } from '../../../server/code/hoist.js';
import { pageSource } from '../../../server/code/page-code.js';

/** Runs lines as a page would, in strict mode as under a policy, and gives the last value. */
async function lastOf(lines: string[]) {
  const context = createContext();
  let value;
  for (const line of lines) value = await runInContext(`'use strict'; (${pageSource(line)})`, context);
  return JSON.stringify(value);
}

test.for<[string[], unknown]>([
  [['let a = 1', 'let a', 'a'], undefined],
  [['var a = 1', 'var a', 'a'], 1],
  [
    ['const [a, , { b = 2, ...c }, ...d] = [1, 0, { e: 3 }, 4]', '[a, b, c, d]'],
    [1, 2, { e: 3 }, [4]],
  ],
  [['const a = (1, 2), b = (() => 3)', 'a + b()'], 5],
  [
    ['for (var i = 0, j; i < 3; i++);', 'for (var k of [7]) var l = k', '[i, k, l]'],
    [3, 7, 7],
  ],
  [
    ['if (false) var a = 1; else var b = 2', '[typeof a, b]'],
    ['undefined', 2],
  ],
  [
    ['{ let inner = 1 } for (let i of []); (() => { var own })()', '[typeof inner, typeof i, typeof own]'],
    Array(3).fill('undefined'),
  ],
  [
    [
      'const early = f(); function f() { return g() } function g() { return 1 }',
      'function g() { return 2 }',
      '[early, f()]',
    ],
    [1, 2],
  ],
  [
    ['let a = 1\nclass B { static c = a }\n[a] = [5]', '[a, B.c]'],
    [5, 1],
  ],
  [['let sum = 0; for await (const n of [1, 2]) sum += n\nsum // done'], 3],
  [['{ a: 1, b: await 2 }'], { a: 1, b: 2 }],
  [['const f = () => {}; f.name'], 'f'],
  [['const pattern = /a/g; (pattern.flags)'], 'g'],
])('declarations last: %j', async ([lines, expected]) => {
  expect(await lastOf(lines)).toBe(JSON.stringify(expected));
});

test.for(['function f() {', '[1,', '`a', '/* a', '1 +', '{ a: 1,\nb: 2,', 'if (a)'])(
  '%j awaits more',
  (line) => {
    expect(() => pageSource(`${line}\n`)).toThrow(UnfinishedLine);
  },
);

test.for(['1 +* 2', '"a', ')', '{ a: 1 })', 'import a from "a"'])('%j is wrong whatever follows', (line) => {
  expect(() => pageSource(`${line}\n`)).toThrow(SyntaxError);
  expect(() => pageSource(`${line}\n`)).not.toThrow(UnfinishedLine);
});
