// Builds what the dashboard needs: its page, the DevTools front end from chii, and the page module for Inspect.

import { readFileSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { build, type BuildOptions } from 'esbuild';
import { chobitsuPlugins } from './chobitsu.js';
import { replace, type Edit } from './edit-dependencies.js';
import { bundledFiles } from './licenses.js';

/** The constants of each file for server/generated/, and the files of the libraries that they include. */
interface DashboardAssets {
  generated: Record<string, Record<string, string>>;
  libraries: string[];
}

const FRONT_END = 'node_modules/chii/public/front_end';

/** The changes to the front end, by file. */
const FRONT_END_EDITS: Record<string, Edit> = {
  // The button for the screencast cannot be removed at run time, as the panels are in client/dashboard/devtools.ts.
  'entrypoints/chii_app/chii_app.js': replace(
    /\w+\.Toolbar\.registerToolbarItem(?=\(\{loadItem:async\(\)=>\(await \w+\(\)\)\.ScreencastApp)/g,
    'void',
  ),
  // Styles applies a value at each key, one after the other. If an answer comes after Enter, it would draw the rule
  // anew, and that discards the last value, which is still waiting for its turn.
  'panels/elements/elements.js': replace(
    /(?<=\w+===this\.node\(\)&&)(?=this\.updatePane\(\),this\.styleTextAppliedForTest)/g,
    '!this.applyStyleThrottler.process&&',
  ),
};

/** The files of the front end that belong to other apps, to panels that chii lacks, or to other languages. */
const UNUSED_FILE = new RegExp(
  [
    '\\.(md|html)$',
    '^(Tests.js|devtools_compatibility.js|legacy_test_runner|emulated_devices|core/i18n/locales/zh)',
    '^entrypoints/(?!chii_app|main|inspector_main|formatter_worker)',
    '^panels/(lighthouse|recorder)/',
    '^third_party/(lighthouse|puppeteer|wasmparser)',
  ].join('|'),
);

/** Builds them all. `root` is the folder of package.json. */
export async function buildDashboard(root: string): Promise<DashboardAssets> {
  const frontEnd = frontEndFiles(join(root, FRONT_END));
  const libraries = Object.keys(frontEnd).map((path) => `${FRONT_END}/${path}`);
  // The licence of the DevTools front end is Chromium's, which chii lacks and this package has.
  libraries.push('node_modules/devtools-protocol/LICENSE');
  const bundle = async (entry: string, options: BuildOptions = {}): Promise<Buffer> => {
    const { outputFiles, metafile } = await build({
      absWorkingDir: root,
      entryPoints: [entry],
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      legalComments: 'none',
      ...options,
      write: false,
      metafile: true,
    });
    libraries.push(...bundledFiles(metafile));
    return Buffer.from(outputFiles[0]?.contents ?? []);
  };
  const source = (file: string): Buffer => readFileSync(join(root, 'client/dashboard', file));

  const page = {
    'index.html': source('index.html'),
    'icon.svg': source('icon.svg'),
    'style.css': await bundle('client/dashboard/style.css'),
    'main.js': await bundle('client/dashboard/main.tsx'),
    'devtools/index.html': source('devtools.html'),
    'devtools/start.js': await bundle('client/dashboard/devtools.ts'),
  };
  const pageModule = await bundle('client/modules/devtools/index.ts', {
    format: 'iife',
    globalName: 'pageModule',
    target: 'es2019',
    charset: 'ascii',
    define: { global: 'window' },
    plugins: chobitsuPlugins,
  });

  return {
    generated: {
      'dashboard-files': pack(page),
      'devtools-files': pack(frontEnd),
      devtools: { SOURCE: `function(context){${pageModule.toString()}\nreturn pageModule.default(context)}` },
    },
    libraries,
  };
}

function frontEndFiles(folder: string): Record<string, Buffer> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
    .filter((path) => !UNUSED_FILE.test(path));
  const files = Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path))]));

  for (const [path, edit] of Object.entries(FRONT_END_EDITS)) {
    try {
      files[path] = Buffer.from(edit(String(files[path])));
    } catch (cause) {
      throw new Error(`Cannot edit ${path} of chii. Update scripts/dashboard.ts for this version.`, {
        cause,
      });
    }
  }
  return files;
}

/** Packs files for server/dashboard/files.ts. A higher quality would save a tenth, and slow every build by far more. */
function pack(files: Record<string, Buffer>): Record<string, string> {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 };
  return {
    INDEX: JSON.stringify(Object.entries(files).map(([path, { length }]) => [path, length])),
    BROTLI_BASE64: brotliCompressSync(Buffer.concat(Object.values(files)), { params }).toString('base64'),
  };
}
