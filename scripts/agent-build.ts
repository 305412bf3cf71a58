// Makes the agent as small as it can be. Every page loads it, and a test keeps its size within a budget.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type AnyNode, type ClassBody } from 'acorn';
import type { Plugin } from 'esbuild';
import { minify } from 'terser';
import { childrenOf } from '../server/code/syntax-tree.js';

/** Where the names are declared that the agent shares with the hub, the kit, the page and agents of other builds. */
const SHARED_FILES = [
  'shared/protocol.ts',
  'shared/page-module.ts',
  'shared/errors.ts',
  'client/agent-slot.ts',
];
/** The names of private members, the most common letters first. */
const LETTERS = 'etisrnoahlcudfpgmbwyvkxzjq'.split('');

/** Leaves out what only guards a server: see `IN_AGENT` and `expect`. */
export const withoutGuards: Plugin = {
  name: 'without-guards',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8')
        .replace('IN_AGENT = false', 'IN_AGENT = true')
        .replace(/(?<!function |\.)\bexpectValid\(/g, 'false && expectValid('),
    }));
  },
};

/** Minifies the bundle. Properties get short names too, but for JavaScript's, the DOM's and the shared ones. */
export async function shrink(bundle: string, root: string): Promise<string> {
  const declarations = SHARED_FILES.map((file) => readFileSync(join(root, file), 'utf8')).join('\n');
  const reserved = declarations.replace(/\/\*\*[^]*?\*\/|\/\/.*/g, '').match(/\w+/g) ?? [];
  // Functions that are used once stay apart: written in place, each use would make a closure.
  const compress = {
    passes: 3,
    pure_getters: true,
    keep_fargs: false,
    hoist_funs: true,
    reduce_funcs: false,
  };
  const { code = '' } = await minify(bundle, {
    ecma: 2020,
    compress,
    mangle: { properties: { reserved: [...reserved, ...LETTERS] } },
  });
  const plain = dropDeclarations(renamePrivates(dropUnusedMembers(code)));
  return (await minify(plain, { ecma: 2020, compress, format: { ascii_only: true } })).code ?? '';
}

function nodesOf(node: AnyNode): AnyNode[] {
  return [node, ...childrenOf(node).flatMap(nodesOf)];
}

function classesOf(code: string): [classes: ClassBody[], nodes: AnyNode[]] {
  const nodes = nodesOf(parse(code, { ecmaVersion: 'latest' }));
  return [nodes.filter((node) => node.type === 'ClassBody'), nodes];
}

function nameOf(key: AnyNode): string {
  return 'name' in key ? `${key.type} ${key.name}` : '';
}

/** Puts a text in the place of each node. */
function replace(code: string, edits: [AnyNode, string][]): string {
  return edits
    .sort(([a], [b]) => b.start - a.start)
    .reduce((rest, [{ start, end }, text]) => rest.slice(0, start) + text + rest.slice(end), code);
}

/** Drops the class members that only a server uses. Terser's name for one then stands nowhere else. */
function dropUnusedMembers(code: string): string {
  const [classes, nodes] = classesOf(code);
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
        member.type !== 'StaticBlock' &&
        // An initial value may have an effect, or be there to be kept alive.
        (member.type === 'MethodDefinition' || !member.value) &&
        /^\w+ [\w$]{1,2}$/.test(nameOf(member.key)) &&
        !used.has(nameOf(member.key)),
    );
  return replace(
    code,
    unused.map((member) => [member, '']),
  );
}

/**
 * Makes plain members of the private ones, with the same few names in the same order in every class, which compresses
 * better. It throws where that would change what the code does.
 */
function renamePrivates(code: string): string {
  const [classes, nodes] = classesOf(code);
  const obstacle = nodes.map(obstacleIn).find(Boolean);
  if (obstacle)
    throw new Error(`The agent's private members become plain ones, so it may not have ${obstacle}.`);

  const edits = classes.flatMap((body) => {
    const privates = nodesOf(body)
      .filter((node) => node.type === 'PrivateIdentifier')
      .sort((a, b) => a.start - b.start);
    const names = [...new Set(privates.map(({ name }) => name))];
    return privates.map((node): [AnyNode, string] => {
      const index = names.indexOf(node.name);
      return [node, ` ${LETTERS[index] ?? `_${index}_`}`];
    });
  });
  return replace(code, edits);
}

function obstacleIn(node: AnyNode): string | undefined {
  if ('superClass' in node && node.superClass) {
    const hasPrivates = nodesOf(node.body).some(({ type }) => type === 'PrivateIdentifier');
    if (hasPrivates) return 'private members in a subclass';
  }
  if (
    node.type === 'ClassBody' &&
    nodesOf(node)
      .slice(1)
      .some(({ type }) => type === 'ClassBody')
  )
    return 'a class inside another';
  if (node.type === 'BinaryExpression' && node.left.type === 'PrivateIdentifier') return '`#name in`';

  const key = 'key' in node ? node.key : node.type === 'MemberExpression' ? node.property : undefined;
  const isLetter = key && !('computed' in node && node.computed) && /^Identifier [a-z]$/.test(nameOf(key));
  return isLetter ? 'a property whose name is one letter' : undefined;
}

/** Drops the declarations of the fields that a constructor assigns. */
function dropDeclarations(code: string): string {
  const needless = classesOf(code)[0].flatMap(({ body }) => {
    const assigned = body
      .filter((member) => member.type === 'MethodDefinition' && member.kind === 'constructor')
      .flatMap(nodesOf)
      .flatMap((node) =>
        node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression' ? node.left : [],
      )
      .flatMap(({ object, property }) => (object.type === 'ThisExpression' ? nameOf(property) : []));
    return body.filter(
      (member) =>
        member.type === 'PropertyDefinition' && !member.value && assigned.includes(nameOf(member.key)),
    );
  });
  return replace(
    code,
    needless.map((member) => [member, '']),
  );
}
