// Bundles the benchmark, so that no contender runs through a loader.

import { build, type BuildOptions } from 'esbuild';
import { withoutGuards } from '../scripts/agent-build.js';

const common: BuildOptions = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  entryNames: '[name]',
  outdir: 'dist',
  logLevel: 'warning',
};

await build({
  ...common,
  entryPoints: ['main.ts', 'caller-process.ts', 'crowd/server-process.ts'],
  splitting: true,
});
// The crowd's clients stand for pages, so they are built as the agent is.
await build({
  ...common,
  entryPoints: ['crowd/clients-process.ts'],
  plugins: [withoutGuards],
  minifySyntax: true,
});
