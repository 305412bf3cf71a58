// Turns an entry file into a script that runs in any page, in any supported browser.

import { build, transform, type BuildOptions, type Metafile } from 'esbuild';
import { AGENT_FLOOR } from '../shared/browsers.js';
import { RUNTIME, isolate } from './isolate.js';
import { RENAMED_MEMBER, renamePrivateMembers } from './private-members.js';

const OUTPUT = {
  target: Object.entries(AGENT_FLOOR).map(([browser, version]) => `${browser}${version as number}`),
  // esbuild refuses all destructuring for Safari 14.0, because of a bug in a rare form of it.
  supported: { destructuring: true },
  // ASCII is read correctly even by a page in a legacy encoding, behind a proxy that drops the charset.
  charset: 'ascii',
  legalComments: 'none',
} satisfies BuildOptions;

/** Left for {@link renamePrivateMembers}. */
const PRIVATE_SYNTAX = {
  'class-private-field': true,
  'class-private-method': true,
  'class-private-accessor': true,
};

async function bundle(entry: string, options: BuildOptions): Promise<{ code: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...OUTPUT,
    // Optional chains are always compiled away, so that `isolate` meets only plain calls.
    supported: { ...OUTPUT.supported, ...PRIVATE_SYNTAX, 'optional-chain': false },
    entryPoints: [entry],
    bundle: true,
    format: 'iife',
    ...options,
    write: false,
    metafile: true,
  });
  return { code: outputFiles[0]?.text ?? '', metafile };
}

/** Bundles, isolates and minifies. With a `globalName`, the script declares that variable for the entry's exports. */
export async function bundleForPage(
  entry: string,
  options: BuildOptions & { absWorkingDir: string },
): Promise<{ code: string; metafile: Metafile }> {
  const { absWorkingDir, globalName } = options;
  // As a module, the runtime needs none of esbuild's helpers, which would use the page's globals.
  const runtime = await bundle('client/isolation/index.ts', { absWorkingDir, format: 'esm' });
  const { code, metafile } = await bundle(entry, options);

  const body = `
    const ${RUNTIME} = (() => { ${runtime.code.replace(/^export \{/m, 'return {')} })();
    ${isolate(renamePrivateMembers(code))}`;
  const script = globalName
    ? `"use strict"; var ${globalName} = (() => { ${body} return ${globalName}; })();`
    : `"use strict"; (() => { ${body} })();`;
  const minified = await transform(script, { ...OUTPUT, minify: true, mangleProps: RENAMED_MEMBER });
  return { code: minified.code.trim(), metafile };
}
