import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { editDependencies, forbid, replace, type Edit } from '../../scripts/edit-dependencies.js';

/** Bundles a package, which is nested in another, with these edits. Resolves to what it exports. */
async function bundleWith(edits: Record<string, Edit[]>, forAnyBundle = false): Promise<unknown> {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-edits-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outer = join(folder, 'node_modules/outer');
  const fruit = join(outer, 'node_modules/@shop/fruit');
  mkdirSync(fruit, { recursive: true });
  writeFileSync(join(outer, 'index.js'), `export { default } from '@shop/fruit';`);
  writeFileSync(join(fruit, 'index.js'), `export default '1 pear, 2 pears';`);
  writeFileSync(join(fruit, 'unused.js'), `export default 'pear';`);

  const { outputFiles } = await build({
    stdin: { contents: `export { default } from 'outer';`, resolveDir: folder },
    absWorkingDir: outer,
    bundle: true,
    globalName: 'bundle',
    write: false,
    logLevel: 'silent',
    plugins: [editDependencies('scripts/fruit.ts', edits, { forAnyBundle })],
  });
  return runInNewContext(`${outputFiles[0].text}; bundle.default`);
}

test('edits apply in order, to every match', async () => {
  const edits = [replace('pear', 'plum'), replace(/(\d) plum/g, '$1 ripe plum'), forbid(/pear/)];
  expect(await bundleWith({ '@shop/fruit/index.js': edits })).toBe('1 ripe plum, 2 ripe plums');
});

test.for<[string, string, Edit, string]>([
  ['a text is missing', 'index.js', replace('apple', 'fig'), 'it does not contain apple'],
  ['a pattern has no match', 'index.js', replace(/\d{2}/g, ''), 'it does not contain /\\d{2}/g'],
  ['a forbidden text is left', 'index.js', forbid(/\d pears/), 'it still contains 2 pears'],
  ['a file has moved', 'old.js', replace('pear', 'fig'), 'it is not in the bundle'],
  ['nothing imports a file', 'unused.js', replace('pear', 'fig'), 'it is not in the bundle'],
])('the build fails if %s', async ([, file, edit, reason]) => {
  await expect(bundleWith({ [`@shop/fruit/${file}`]: [edit] })).rejects.toThrow(
    `Cannot edit @shop/fruit/${file}: ${reason}. Update scripts/fruit.ts`,
  );
});

test('edits for any bundle need their files to be installed, and not to be imported', async () => {
  const edits = [replace('pear', 'fig')];
  const installed = { '@shop/fruit/index.js': edits, '@shop/fruit/unused.js': edits };
  expect(await bundleWith(installed, true)).toBe('1 fig, 2 figs');
  await expect(bundleWith({ '@shop/fruit/old.js': edits }, true)).rejects.toThrow(
    'Cannot edit @shop/fruit/old.js',
  );
});
