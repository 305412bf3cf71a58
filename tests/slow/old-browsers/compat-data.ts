// Finds the browser features that source files use, by their types, and looks them up in MDN's compatibility data.

import { createRequire } from 'node:module';
import { relative } from 'node:path';
import type { CompatData, Identifier } from '@mdn/browser-compat-data';
import ts from 'typescript';
import { root } from '../../../scripts/assets.js';
import type { Floor } from '../../../shared/browsers.js';

const data: CompatData = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** One use of a feature, such as `Array.at`, with the first version of each browser that has it. */
export interface Use {
  feature: string;
  file: string;
  since: Floor;
}

/** TypeScript's names for what the data files under another. */
const ALIASES: Record<string, string> = { Console: 'console', CallableFunction: 'Function' };

function firstVersions({ __compat }: Identifier): Floor {
  const since = (browser: keyof Floor) => {
    const versions = [__compat?.support[browser] ?? []]
      .flat()
      .filter((entry) => !entry.flags && !entry.prefix && !entry.alternative_name)
      .map(({ version_added }) => parseFloat(String(version_added).replace('≤', '')) || Infinity);
    return Math.min(...versions);
  };
  return { chrome: since('chrome'), safari: since('safari'), firefox: since('firefox') };
}

function findGlobal(name: string): Identifier | undefined {
  return data.javascript.builtins[name] ?? data.api[name] ?? data.api.Window[name];
}

/** The names of a type and of its base types, as the data has them. */
function namesOf(type: ts.Type): string[] {
  if (type.isUnionOrIntersection()) return type.types.flatMap(namesOf);
  const name = type.symbol?.name.replace(/^Readonly|Constructor$/g, '') ?? '';
  const bases = ((type as ts.TypeReference).target ?? type).getBaseTypes() ?? [];
  const typedArray = /\d.*Array$/.test(name) ? ['TypedArray'] : [];
  const iterator = name.endsWith('Iterator') ? ['Iterator'] : [];
  return [ALIASES[name] ?? name, ...typedArray, ...iterator, ...bases.flatMap(namesOf)];
}

/** Lists every use of a global, a member, a parameter or an option that the data knows, and of a lookbehind. */
export function findUses(files: string[]): Use[] {
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    allowJs: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const uses: Use[] = [];

  const isBuiltIn = (node: ts.Node) =>
    checker
      .getSymbolAtLocation(node)
      ?.declarations?.some((declaration) => program.isSourceFileDefaultLibrary(declaration.getSourceFile()));

  function add(node: ts.Node, feature: string, entry: Identifier | undefined) {
    if (!entry?.__compat) return;
    uses.push({ feature, file: relative(root, node.getSourceFile().fileName), since: firstVersions(entry) });

    const call = node.parent;
    if (!(ts.isCallExpression(call) || ts.isNewExpression(call)) || call.expression !== node) return;
    const callee = ts.isNewExpression(call) ? entry[feature] : entry;
    const details = { ...callee, ...callee?.options_parameter };
    // The data's `unused_parameter` is about whether a browser does anything with it.
    const parameters = checker.getResolvedSignature(call)?.parameters ?? [];
    call.arguments?.forEach((argument, index) => {
      const options = ts.isObjectLiteralExpression(argument) ? argument.properties : [];
      const names = [parameters[index]?.name, ...options.map(({ name }) => `options_${name?.getText()}`)];
      for (const name of names.filter((each) => each !== 'unused'))
        add(argument, `${feature}(${name})`, details[`${name}_parameter`]);
    });
  }

  function addMember(node: ts.Node, holder: ts.Node, member: string) {
    const type = checker.getApparentType(checker.getTypeAtLocation(holder).getNonNullableType());
    // The static side of a DOM class has no type name.
    const isStatic = ts.isIdentifier(holder) && /^[A-Z]|^console$/.test(holder.text);
    for (const owner of [...(isStatic ? [holder.text] : []), ...namesOf(type)]) {
      const entry = (isStatic && findGlobal(owner)?.[`${member}_static`]) || findGlobal(owner)?.[member];
      if (entry) return add(node, `${owner}.${member}`, entry);
    }
    if (namesOf(type).includes('Window')) add(node, member, findGlobal(member));
  }

  function visit(node: ts.Node) {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    if (ts.isInterfaceDeclaration(node)) return;

    if (ts.isPropertyAccessExpression(node)) {
      if (isBuiltIn(node.name)) addMember(node, node.expression, node.name.text);
      return visit(node.expression);
    }
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      addMember(node, node.parent, (node.propertyName ?? node.name).getText());
    } else if (ts.isIdentifier(node) && isBuiltIn(node)) {
      add(node, node.text, findGlobal(node.text));
    } else if (ts.isRegularExpressionLiteral(node) && /\(\?<[=!]/.test(node.text)) {
      add(node, 'lookbehind', data.javascript.regular_expressions.lookbehind_assertion);
    }
    ts.forEachChild(node, visit);
  }

  for (const file of files) visit(program.getSourceFile(file)!);
  return uses;
}
