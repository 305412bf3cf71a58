import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { afterAll, expect, inject } from 'vitest';
import { run } from '../../support/run.js';
import { scratchFolder } from '../../support/scratch.js';
import { test } from '../../support/rig.js';
import { drive } from '../../support/drive.js';
import { ALL_WELL } from '../../package/all-well.js';

const { resolve } = createRequire(import.meta.url);
const TSC = resolve('typescript/bin/tsc');
const JEST = resolve('jest/bin/jest');
const SOURCE = join(import.meta.dirname, 'app');
const THROW_LINE =
  readFileSync(join(SOURCE, 'main.ts'), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes('throw new')) + 1;
const MAPPED = {
  ...ALL_WELL,
  thrown: expect.stringMatching(new RegExp(`thrown here\\n.*/main\\.ts:${THROW_LINE}:`)),
};
const OLD_TARGET = expect.stringMatching(
  /^NOT_SHIPPABLE .*async function was compiled for a target older than ES2017/,
);

/** Jest runs a test in a context of its own, with its own `Object`, `Map` and `Error`. */
const JEST_TEST = `
  import { createHub } from 'tabwire';
  import { add, shout } from './out/lib.js';

  const hub = createHub();
  afterAll(() => hub.close());

  test('drives a tab', async () => {
    process.stdout.write((await hub.listen({ port: 0 })) + '\\n');
    const session = await hub.waitForSession();

    const value = { list: [new Map([[1, new Date(0)]])], bytes: new Uint8Array([1, 2]) };
    expect(await session.run((value) => value, value)).toStrictEqual(value);
    await expect(session.run(() => BigInt(0.5))).rejects.toThrow(RangeError);
    const found = { sum: await session.run(add, 1, 2), shouted: await session.run(() => shout('hi')) };
    process.stdout.write(JSON.stringify(found) + '\\n');
  }, 80_000);
`;

const installed = inject('installed');
const elsewhere = scratchFolder();
afterAll(() => rmSync(elsewhere, { recursive: true }));

/** A copy of the app in the folder where the package is installed. */
function project(name: string, type: 'module' | 'commonjs'): string {
  const folder = join(installed, name);
  cpSync(SOURCE, folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  return folder;
}

/** Compiles with type checks on, also of the package's own declarations, and with no `types` or `lib` set. */
async function tsc(cwd: string, ...args: string[]) {
  const options = [
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--sourceMap',
    '--outDir',
    'out',
    ...args,
  ];
  await run(process.execPath, [TSC, ...options], { cwd }).catch((error) => expect.unreachable(error.stdout));
}

/** Bundles the app into one minified file, in a folder that has no node_modules above it. */
async function bundle(name: string, options: BuildOptions): Promise<string> {
  const outfile = join(elsewhere, name);
  const entryPoints = [join(project(name, 'module'), 'main.ts')];
  const { warnings } = await build({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    logLevel: 'silent',
    ...options,
  });
  expect(warnings.map((warning) => warning.text)).toEqual([]);
  return outfile;
}

test.for(['module', 'commonjs'] as const)('tsx runs it as %s', async (type, { rig }) => {
  expect(await drive(rig, project(`tsx-${type}`, type), '--import', 'tsx', 'main.ts')).toEqual(MAPPED);
});

test.for(['module', 'commonjs'] as const)(
  "tsc checks it against the package's types, and its %s output runs",
  async (type, { rig }) => {
    const folder = project(`tsc-${type}`, type);
    await tsc(folder, 'main.ts', ...(type === 'module' ? [] : ['--skipLibCheck']));
    expect(await drive(rig, folder, 'out/main.js')).toEqual(MAPPED);
  },
);

test('a minified CommonJS bundle runs with no node_modules', async ({ rig }) => {
  expect(await drive(rig, elsewhere, await bundle('plain.cjs', {}))).toEqual(ALL_WELL);
});

test('a minified ES module bundle that keeps names runs, and its stacks follow its source map', async ({
  rig,
}) => {
  const js =
    "import{createRequire as makeRequire}from'node:module';const require=makeRequire(import.meta.url);";
  const file = await bundle('names.mjs', { format: 'esm', keepNames: true, sourcemap: true, banner: { js } });
  expect(await drive(rig, elsewhere, file)).toEqual(MAPPED);
});

test.skipIf(!process.features.typescript)("Node's own type stripping runs it", async ({ rig }) => {
  const folder = project('stripped', 'module');
  writeFileSync(
    join(folder, 'main.ts'),
    readFileSync(join(folder, 'main.ts'), 'utf8').replaceAll('./lib.js', './lib.ts'),
  );
  expect(await drive(rig, folder, 'main.ts')).toEqual(MAPPED);
});

test('an async function that was compiled for ES2015 is refused with that cause', async ({ rig }) => {
  const folder = project('es2015', 'module');
  await tsc(folder, 'main.ts', '--target', 'es2015', '--noCheck');
  expect(await drive(rig, folder, 'out/main.js')).toEqual({ ...MAPPED, async: OLD_TARGET });

  const minified = await bundle('old.cjs', { supported: { 'async-await': false } });
  expect(await drive(rig, elsewhere, minified)).toEqual({ ...ALL_WELL, async: OLD_TARGET });
});

test('plain JavaScript that Istanbul has instrumented runs', async ({ rig }) => {
  const folder = project('istanbul', 'module');
  await tsc(folder, 'main.ts', 'lib.ts', '--noCheck');
  mkdirSync(join(folder, 'covered'));
  for (const name of ['main.js', 'lib.js']) {
    const covered = createInstrumenter({ esModules: true }).instrumentSync(
      readFileSync(join(folder, 'out', name), 'utf8'),
      name,
    );
    writeFileSync(join(folder, 'covered', name), covered);
  }
  expect(await drive(rig, folder, 'covered/main.js')).toEqual(ALL_WELL);
});

test('types are inferred from end to end', async () => {
  const folder = project('types', 'module');
  cpSync(join(import.meta.dirname, 'types'), folder, { recursive: true });
  await expect(tsc(folder, 'inference.ts', '--noEmit', '--skipLibCheck')).resolves.toBeUndefined();
});

test('with moduleResolution node10, every entry point has its types', async () => {
  const folder = project('node10', 'commonjs');
  const { exports } = JSON.parse(readFileSync(join(installed, 'node_modules/tabwire/package.json'), 'utf8'));
  const imports = Object.keys(exports)
    .filter((path) => path !== './package.json')
    .map((path, index) => `export * as entry${index} from 'tabwire${path.slice(1)}';`);
  writeFileSync(join(folder, 'entries.ts'), imports.join('\n'));

  const node10 = ['--module', 'commonjs', '--moduleResolution', 'node10', '--ignoreDeprecations', '6.0'];
  await expect(
    tsc(folder, 'entries.ts', 'main.ts', '--noEmit', '--skipLibCheck', ...node10),
  ).resolves.toBeUndefined();
});

test('Jest runs it, with coverage on', { timeout: 300_000 }, async ({ rig }) => {
  const folder = project('jest', 'module');
  writeFileSync(join(folder, 'tab.test.mjs'), JEST_TEST);
  await tsc(folder, 'lib.ts', '--noCheck');

  const jest = [JEST, '--coverage', '--coverageReporters=none', '--no-cache'];
  expect(await drive(rig, folder, '--experimental-vm-modules', ...jest)).toEqual({
    sum: 13,
    shouted: 'HI tabwire',
  });
});
