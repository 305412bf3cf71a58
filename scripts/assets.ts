// Bundles the agent, and what a page loads later, into modules of the server, so that no file has to be found at run time.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';
import { shrink, withoutGuards } from './agent-build.js';

/** The folder of package.json. */
export const root = fileURLToPath(new URL('..', import.meta.url));

const VERSION_MARK = 'AGENT_VERSION_MARK';

async function bundle(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    inject: ['client/native-promise.ts'],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    // A page in a legacy encoding, behind a proxy that drops the charset, still reads it right.
    charset: 'ascii',
    legalComments: 'none',
    ...options,
    write: false,
  });
  return outputFiles
    .map((file) => file.text)
    .join('')
    .trim();
}

async function buildAgent(): Promise<string> {
  const define = { AGENT_VERSION: JSON.stringify(VERSION_MARK) };
  const options = { define, plugins: [withoutGuards], minify: false, minifySyntax: true };
  return shrink(await bundle('client/main.ts', options), root);
}

/** The source of a function that passes its argument to an export of `entry`: the form in which a page loads code. */
async function factory(entry: string, name: string): Promise<string> {
  return `function(host){${await bundle(entry, { globalName: 'part' })}\nreturn part.${name}(host)}`;
}

function writeModule(name: string, constants: Record<string, string>): void {
  const lines = Object.entries(constants).map(
    ([key, value]) => `export const ${key}: string = ${JSON.stringify(value)};\n`,
  );
  const text = `// Made by scripts/assets.ts.\n${lines.join('')}`;
  const path = join(root, 'server/generated', name);
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
}

/** Writes server/generated/. */
export async function buildAssets(): Promise<void> {
  const [agent, kit, output] = await Promise.all([
    buildAgent(),
    factory('ui-kit/index.ts', 'createKit'),
    factory('client/modules/output.ts', 'create'),
  ]);
  const version = createHash('sha256').update(agent).digest('hex').slice(0, 16);

  mkdirSync(join(root, 'server/generated'), { recursive: true });
  writeModule('agent.ts', { AGENT_VERSION: version, AGENT_SOURCE: agent.replace(VERSION_MARK, version) });
  writeModule('kit.ts', { KIT_SOURCE: kit });
  writeModule('output.ts', { OUTPUT_SOURCE: output });
}
