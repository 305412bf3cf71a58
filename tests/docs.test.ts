import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ui } from 'tabwire';
import { root } from '../scripts/assets.js';

const read = (path: string) => readFileSync(join(root, path), 'utf8');

const ENTRIES = ['index', 'redis', 'vite/plugin'].map((name) => join(root, `dist/server/${name}.d.ts`));
const program = ts.createProgram(ENTRIES, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
const checker = program.getTypeChecker();
const exported = new Map(
  ENTRIES.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!),
  ).map((symbol) => [
    symbol.name,
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  ]),
);

const typeOf = (name: string) => checker.getDeclaredTypeOfSymbol(exported.get(name)!);
const membersOf = (name: string) =>
  typeOf(name)
    .getProperties()
    .map((member) => member.name);
const valuesOf = (name: string) =>
  (typeOf(name) as ts.UnionType).types.map((type) => (type as ts.StringLiteralType).value);

/** The names that no code span of the pages starts with. */
function missingFrom(names: string[], ...pages: string[]) {
  expect(names.length).toBeGreaterThan(0);
  const text = pages.map(read).join();
  return names.filter((name) => !new RegExp(`\`(ui\\.|limits\\.)?${name}[\`(]`).test(text));
}

test('every export is in the reference, and has a doc comment', () => {
  expect(missingFrom([...exported.keys()], 'docs/reference.md')).toEqual([]);
  expect(
    [...exported]
      .filter(([, symbol]) => !symbol.getDocumentationComment(checker).length)
      .map(([name]) => name),
  ).toEqual([]);
});

test('every option and every member of a hub, a session, a tab and a locator is in the reference', () => {
  expect(
    missingFrom(['HubOptions', 'Hub', 'Session', 'Tab', 'Locator'].flatMap(membersOf), 'docs/reference.md'),
  ).toEqual([]);
});

test('every error code and close reason is explained, and no other', () => {
  const rows = [...read('docs/errors.md').matchAll(/^\| `(\w+)`/gm)].map((match) => match[1]);
  expect(rows.sort()).toEqual([...valuesOf('ErrorCode'), ...valuesOf('CloseReason')].sort());
});

test('every limit and every helper of the kit is documented', () => {
  expect(missingFrom(membersOf('Limits'), 'docs/security.md')).toEqual([]);
  expect(missingFrom(Object.keys(ui.local), 'docs/ui-kit.md', 'docs/forms.md')).toEqual([]);
});

test('every source file that the architecture names exists', () => {
  const paths = [...read('docs/architecture.md').matchAll(/`((?:shared|client|server|scripts)\/[\w./-]*)`/g)];
  expect(paths.length).toBeGreaterThan(15);
  expect(paths.map((match) => match[1]).filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test('every link between the pages leads somewhere', () => {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync(join(root, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map((match) =>
      match[1]
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/(?:\]\(|<img src=")(?!https?:)([\w./-]*)(?:#([\w-]+))?[)"]/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
