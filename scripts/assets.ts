// Bundles the agent and the kit into modules of the server, so that no file has to be found at run time.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';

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
  const [agent, kit] = await Promise.all([
    bundle('client/main.ts', { define: { AGENT_VERSION: JSON.stringify(VERSION_MARK) } }),
    bundle('ui-kit/index.ts', { globalName: 'kit' }),
  ]);
  const version = createHash('sha256').update(agent).digest('hex').slice(0, 16);

  mkdirSync(join(root, 'server/generated'), { recursive: true });
  writeModule('agent.ts', { AGENT_VERSION: version, AGENT_SOURCE: agent.replace(VERSION_MARK, version) });
  writeModule('kit.ts', { KIT_SOURCE: `function(host){${kit}\nreturn kit.createKit(host)}` });
}
