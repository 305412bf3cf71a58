// Builds the package into dist/.

import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { buildAssets, root } from './assets.js';
import { withStamp } from './build-stamp.js';
import { bundledFiles, licenseText } from './licenses.js';

await withStamp(root, async () => {
  const libraries = await buildAssets();
  rmSync(join(root, 'dist'), { recursive: true, force: true });

  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  // `npm run typecheck` checks the types. Here that would slow every installation from git.
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], {
    cwd: root,
    stdio: 'inherit',
  });

  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['server/mcp/sdk.ts'],
    outfile: 'dist/server/mcp/sdk.js',
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    legalComments: 'none',
    metafile: true,
  });
  libraries.push(...bundledFiles(metafile));
  writeFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), licenseText(root, libraries));
});
