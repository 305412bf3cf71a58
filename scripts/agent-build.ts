// Makes the agent as small as it can be. Every page loads it, and a test keeps its size within a budget.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type AnyNode, type PrivateIdentifier } from 'acorn';
import { transform, type Plugin } from 'esbuild';
import { minify } from 'terser';

/** Where the names are declared that the agent shares with the hub, the kit, the page and agents of other builds. */
const SHARED_FILES = ['shared/protocol.ts', 'shared/kit-host.ts', 'shared/errors.ts', 'client/seat.ts'];
const LETTERS = 'etisrnoahlcudfpgmbwyvkxzjqETISRNOAHLCUDFPGMBWYVKXZJQ';

/** Leaves out what only guards a server: see `IN_AGENT` and `expect`. */
export const withoutGuards: Plugin = {
  name: 'without-guards',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8')
        .replace('IN_AGENT = false', 'IN_AGENT = true')
        .replace(/(?<!function |\.)\bexpect\(/g, 'false && expect('),
    }));
  },
};

/** Minifies the bundle. Properties get short names too, but for JavaScript's, the DOM's and the shared ones. */
export async function shrink(bundle: string, root: string): Promise<string> {
  const declarations = SHARED_FILES.map((file) => readFileSync(join(root, file), 'utf8')).join('\n');
  const reserved = declarations.replace(/\/\*\*[^]*?\*\/|\/\/.*/g, '').match(/\w+/g) ?? [];
  const { code = '' } = await minify(bundle, {
    ecma: 2020,
    compress: { passes: 3, pure_getters: true, keep_fargs: false },
    mangle: { properties: { reserved } },
    keep_classnames: /Error$/,
  });
  const again = await transform(code, { minify: true, target: 'es2022', charset: 'ascii' });
  return renamePrivates(again.code.trim());
}

/** Gives each class's private members the same few names in the same order, which compresses better. */
function renamePrivates(code: string): string {
  const uses: [PrivateIdentifier, Map<string, string>][] = [];
  const visit = (node: AnyNode, names: Map<string, string>): void => {
    if (node.type === 'PrivateIdentifier') uses.push([node, names]);
    const inner = node.type === 'ClassBody' ? new Map<string, string>() : names;
    for (const child of Object.values(node).flat() as (Partial<AnyNode> | null)[]) {
      if (child?.type) visit(child as AnyNode, inner);
    }
  };
  visit(parse(code, { ecmaVersion: 'latest' }), new Map());

  let renamed = '';
  let done = 0;
  for (const [{ name, start, end }, names] of uses.sort(([a], [b]) => a.start - b.start)) {
    if (!names.has(name)) names.set(name, LETTERS[names.size] ?? `_${names.size}`);
    renamed += `${code.slice(done, start)}#${names.get(name) ?? ''}`;
    done = end;
  }
  return renamed + code.slice(done);
}
