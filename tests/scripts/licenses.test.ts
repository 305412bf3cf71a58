import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/assets.js';
import { licenseText } from '../../scripts/licenses.js';

const MAIN = 'node_modules/@shop/cart/index.js';
const NOTICE = 'scripts/notices/shop-cart.txt';
const MINIFIED = 'a();'.repeat(2000);

/** The text for a project with these files, which ships the first. */
function textFor(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-licenses-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const all = {
    'scripts/notices/apache-2.0.txt': 'Apache',
    'node_modules/@shop/cart/package.json': '{ "name": "@shop/cart", "version": "1.2.3" }',
    'node_modules/@shop/cart/LICENSE': 'Copyright Cart Makers',
    'node_modules/wheel/LICENSE': 'The licence of the wheel',
    ...files,
  };
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return licenseText(folder, Object.keys(files).slice(0, 1));
}

test.for<[string, Record<string, string>]>([
  ["Rolldown's comment", { [MAIN]: '//#region ../node_modules/.pnpm/wheel@1.0.0/node_modules/wheel/a.js' }],
  ["esbuild's comment", { [MAIN]: '{\n  // node_modules/wheel/a.js\n}' }],
  ['a source map', { [MAIN]: MINIFIED, [`${MAIN}.map`]: '{ "sources": ["../node_modules/wheel/a.js"] }' }],
])('a library inside another is found by %s', ([, files]) => {
  expect(textFor(files)).toContain('@shop/cart includes wheel:\n\nThe licence of the wheel');
});

test.for<[string, Record<string, string>, error: string, notice: string]>([
  ['no licence', { [MAIN]: '', 'node_modules/@shop/cart/LICENSE': '' }, 'has no licence file', 'MIT'],
  [
    "another's copyright",
    { [MAIN]: '/* Copyright (c) 2020 Ada Byron */' },
    'code of Ada Byron',
    'Ada Byron, MIT',
  ],
  [
    'a third_party folder',
    { 'node_modules/@shop/cart/third_party/axle/a.js': '' },
    'code of third_party/axle/',
    'third_party/axle/ is under MIT',
  ],
  [
    'minified code of a new version',
    { [MAIN]: MINIFIED, [NOTICE]: 'Version 1.2.2 includes nothing.' },
    'is minified',
    'Version 1.2.3 includes nothing.',
  ],
])('a package with %s fails the build until it has a notice', ([, files, error, notice]) => {
  expect(() => textFor(files)).toThrow(error);
  expect(textFor({ ...files, [NOTICE]: notice })).toContain(notice);
});

test('a library inside another fails the build until it is installed', () => {
  expect(() => textFor({ [MAIN]: '// node_modules/@big/axle/a.js' })).toThrow(
    '@shop/cart includes @big/axle. Add',
  );
});

test('the package has the notices of what its libraries had bundled', () => {
  const text = readFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  for (const name of [
    'ajv',
    'ajv-formats',
    'content-type',
    'fast-deep-equal',
    'fast-uri',
    'json-schema-traverse',
  ])
    expect(text).toContain(`@modelcontextprotocol/server includes ${name}:`);
  expect(text).toMatch(/Playwright\s+Copyright \(c\) Microsoft Corporation/);
  expect(text).toContain('TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION');
});
