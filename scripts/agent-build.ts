// Makes the agent as small as it can be. Every page loads it, and a test keeps its size within a budget.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type AnyNode, type ClassBody } from 'acorn';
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
    // Functions that are used once stay apart: written in place, each use would make a closure.
    compress: { passes: 3, pure_getters: true, keep_fargs: false, hoist_funs: true, reduce_funcs: false },
    mangle: { properties: { reserved } },
  });
  const again = await transform(dropUnusedMembers(code), {
    minify: true,
    target: 'es2022',
    charset: 'ascii',
  });
  return renamePrivates(again.code.trim());
}

function nodesOf(node: AnyNode): AnyNode[] {
  const children = (Object.values(node).flat() as (Partial<AnyNode> | null)[]).filter((child) => child?.type);
  return [node, ...(children as AnyNode[]).flatMap(nodesOf)];
}

function classesOf(code: string): [classes: ClassBody[], nodes: AnyNode[]] {
  const nodes = nodesOf(parse(code, { ecmaVersion: 'latest' }));
  return [nodes.filter((node) => node.type === 'ClassBody'), nodes];
}

/** Drops the class members that only a server uses. Terser's name for one then stands nowhere else. */
function dropUnusedMembers(code: string): string {
  const [classes, nodes] = classesOf(code);
  const nameOf = (key: AnyNode): string => ('name' in key ? `${key.type} ${key.name}` : '');
  const used = new Set(
    nodes.flatMap((node) =>
      node.type === 'MemberExpression'
        ? nameOf(node.property)
        : node.type === 'Property'
          ? nameOf(node.key)
          : [],
    ),
  );
  const unused = classes
    .flatMap(({ body }) => body)
    .filter(
      (member) =>
        member.type === 'MethodDefinition' &&
        /^\w+ [\w$]{1,2}$/.test(nameOf(member.key)) &&
        !used.has(nameOf(member.key)),
    );
  return unused
    .sort((a, b) => b.start - a.start)
    .reduce((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), code);
}

/** Gives each class's private members the same few names in the same order, which compresses better. */
function renamePrivates(code: string): string {
  const uses = classesOf(code)[0].flatMap((body) => {
    const names = new Map<string, string>();
    return nodesOf(body).flatMap((node) =>
      node.type === 'PrivateIdentifier' ? [[node, names] as const] : [],
    );
  });

  let renamed = '';
  let done = 0;
  for (const [{ name, start, end }, names] of uses.sort(([a], [b]) => a.start - b.start)) {
    if (!names.has(name)) names.set(name, LETTERS[names.size] ?? `_${names.size}`);
    renamed += `${code.slice(done, start)}#${names.get(name) ?? ''}`;
    done = end;
  }
  return renamed + code.slice(done);
}
