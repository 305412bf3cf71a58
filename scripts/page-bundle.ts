// Turns an entry file into a script that runs in any page, in any supported browser.

import { build, transform, type BuildOptions, type Metafile } from 'esbuild';
import { AGENT_FLOOR } from '../shared/browsers.js';
import { RUNTIME, assertIsolated, isolate } from './isolate.js';
import { ivyaPlugin } from './ivya.js';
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
    plugins: [ivyaPlugin, ...(options.plugins ?? [])],
    write: false,
    metafile: true,
  });
  return { code: outputFiles[0]?.text ?? '', metafile };
}

/** An expression for the exports of code that is not isolated. As a module, it needs none of esbuild's helpers. */
async function exportsOf(entry: string, absWorkingDir: string): Promise<string> {
  const { code } = await bundle(entry, { absWorkingDir, format: 'esm' });
  const expression = `(() => { ${code.replace(/^export \{/m, 'return {')} })()`;
  assertIsolated(expression, entry);
  return expression;
}

/**
 * Bundles, isolates and minifies. With a `globalName`, the script declares that variable for the entry's exports, and
 * whoever runs it handles its errors. Without one it is the agent, which has to report them itself.
 */
export async function bundleForPage(
  entry: string,
  options: BuildOptions & { absWorkingDir: string },
): Promise<{ code: string; metafile: Metafile }> {
  const { absWorkingDir, globalName } = options;
  const { code, metafile } = await bundle(entry, options);
  const body = `
    const ${RUNTIME} = ${await exportsOf('client/isolation/index.ts', absWorkingDir)};
    ${isolate(renamePrivateMembers(code))}`;

  const script = globalName
    ? `var ${globalName} = (() => { ${body} return ${globalName}; })();`
    : `try { (() => { ${body} })(); } catch (error) {
        ${await exportsOf('client/failure.ts', absWorkingDir)}
          .reportFailure(document.currentScript, 'the agent could not start', error);
      }`;
  const minified = await transform(`"use strict"; ${script}`, {
    ...OUTPUT,
    minify: true,
    mangleProps: RENAMED_MEMBER,
  });
  return { code: minified.code.trim(), metafile };
}
