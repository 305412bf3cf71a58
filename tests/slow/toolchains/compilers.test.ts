import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { expect } from 'vitest';
import { test } from '../../support/rig.js';

const require = createRequire(import.meta.url);

const SOURCE = `
  async function declared() { return await 1; }
  const named = async () => await 1;
  const asArgument = ((fn) => fn)(async () => await 1);
  const { method } = { async method() { return await 1; } };
  const outer = () => (async () => await 1)();
  exports.async = [declared, named, asArgument, method, outer];
  exports.other = [
    () => [...new Set([1])][0],
    () => { const [one] = new Set([1]); return one; },
    () => ({ ...{ one: document.nodeType / 9 }, two: 2 }).one,
    () => { for (const one of new Set([1])) return one; },
    () => new (class { #one = 1; get() { return this.#one; } })().get(),
    () => (function* () { yield 1; })().next().value,
  ];
`;

const babel = (options: object): string =>
  require('@babel/core').transformSync(SOURCE, { presets: [[require('@babel/preset-env'), options]] }).code;
const typescript = () =>
  ts.transpile(SOURCE, { target: ts.ScriptTarget.ES5, downlevelIteration: true, ignoreDeprecations: '6.0' });
const minified = (code: string) => transformSync(code, { minify: true, format: 'cjs' }).code;

function load(code: string): Record<'async' | 'other', (() => unknown)[]> {
  const exports: any = {};
  runInThisContext(`(function (exports) {${code}\n})`)(exports);
  return exports;
}

test.for([
  ["Babel's default preset", () => babel({})],
  ["Babel's default preset and a minifier", () => minified(babel({}))],
  ['TypeScript for ES5', typescript],
  ['TypeScript for ES5 and a minifier', () => minified(typescript())],
] as const)('after %s, a refusal names the compile target', async ([, compile], { session }) => {
  const functions = load(compile());
  const refusals = (list: (() => unknown)[]) =>
    Promise.all(list.map((fn) => session.run(fn).catch((error) => `${error.code} ${error.message}`)));

  expect(await refusals(functions.async)).toEqual(
    Array(5).fill(expect.stringMatching(/^NOT_SHIPPABLE An async function was compiled for .*ES2022/)),
  );
  expect(await refusals(functions.other)).toEqual(
    Array(6).fill(expect.stringMatching(/^NOT_SHIPPABLE .*Set the target of the compiler to ES2022/)),
  );
});

test("with the running Node as Babel's target, every function runs", async ({ session }) => {
  const functions = Object.values(load(babel({ targets: { node: 'current' } }))).flat();
  expect(await Promise.all(functions.map((fn) => session.run(fn)))).toEqual(Array(11).fill(1));
});

test("the user's own unmarked function is not taken for a helper", async ({ session }) => {
  const _format = () => 1;
  const format = () => 1;
  await expect(session.run(() => _format())).rejects.toThrow('uses the server variable "_format"');
  await expect(session.run(() => format())).rejects.toThrow(/server variable "format".*browserValue\(\)\.$/);
});
