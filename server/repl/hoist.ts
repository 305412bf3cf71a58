// A line that awaits, or that runs in a page, has to be wrapped in a function. Its declarations would end with
// that function, so they are turned into assignments to variables outside it.

import {
  parse,
  type AnyNode,
  type Options,
  type Pattern,
  type Program,
  type VariableDeclaration,
} from 'acorn';

/** A line as an expression, and the variables that it expects to exist. */
export interface Hoisted {
  /** An expression for a promise of the line's last value. */
  expression: string;
  /** Declared with `let`, `const` or `class`. */
  lexicals: string[];
  /** Declared with `var` or `function`. */
  vars: string[];
  /** Whether it awaits outside any function. */
  awaits: boolean;
}

type Edit = [start: number, end: number, text: string];

const OPTIONS: Options = { ecmaVersion: 'latest', allowAwaitOutsideFunction: true, preserveParens: true };

/** A line that is no JavaScript as it stands, and that further lines may complete. */
export class UnfinishedLine extends SyntaxError {}

/** Rewrites a line. Throws a `SyntaxError` if it is not JavaScript. */
export function hoist(line: string): Hoisted {
  const [source, program] = parseAtPrompt(line);
  const text = ({ start, end }: AnyNode): string => source.slice(start, end);
  const edits: Edit[] = [];
  const lexicals = new Set<string>();
  const vars = new Set<string>();
  let functions = '';
  let awaits = false;

  const assign = (node: VariableDeclaration, parent: AnyNode): void => {
    const isVar = node.kind === 'var';
    const assignments = node.declarations.map((declarator) => {
      for (const variable of namesIn(declarator.id)) (isVar ? vars : lexicals).add(variable);
      return text(declarator) + (declarator.init || isVar ? '' : ' = undefined');
    });
    const list = assignments.join(', ');
    const isTarget = 'left' in parent && parent.left === node;
    const isInit = 'init' in parent && parent.init === node;
    edits.push([node.start, node.end, isTarget ? list : `void (${list})${isInit ? '' : ';'}`]);
  };

  walk(program, (node, parent) => {
    const isTop = parent === program;
    if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) awaits = true;

    if (node.type === 'VariableDeclaration') {
      if (node.kind === 'var' || (isTop && !node.kind.endsWith('using'))) assign(node, parent);
    } else if (isTop && node.type === 'FunctionDeclaration' && node.id) {
      vars.add(node.id.name);
      functions += `${node.id.name} = ${text(node)};`;
      edits.push([node.start, node.end, ';']);
    } else if (isTop && node.type === 'ClassDeclaration' && node.id) {
      lexicals.add(node.id.name);
      edits.push([node.start, node.end, `;${node.id.name} = ${text(node)};`]);
    }
  });

  const last = program.body.findLast(({ type }) => type !== 'EmptyStatement');
  if (last?.type === 'ExpressionStatement') edits.push([last.start, last.start, ';return ']);

  const body = edits
    .sort(([a], [b]) => b - a)
    .reduce((result, [start, end, edit]) => result.slice(0, start) + edit + result.slice(end), source);
  const expression = `(async () => {${functions}${body}\n})()`;
  return { expression, lexicals: [...lexicals], vars: [...vars], awaits };
}

function parseLine(source: string): Program {
  try {
    return parse(source, OPTIONS);
  } catch (error) {
    const { message, pos = 0 } = error as SyntaxError & { pos?: number };
    const isUnfinished = pos >= source.trimEnd().length || /^Unterminated (template|comment)/.test(message);
    throw new (isUnfinished ? UnfinishedLine : SyntaxError)(message);
  }
}

/** At a prompt, `{ a: 1, b: 2 }` is an object and not a block, and so is the start of one. */
function parseAtPrompt(line: string): [source: string, program: Program] {
  if (/^\s*\{/.test(line)) {
    try {
      const source = `(${line}\n)`;
      return [source, parseLine(source)];
    } catch {
      try {
        // As an expression that needs no closing bracket, it can only fall short if the object is still open.
        parseLine(`0,${line}`);
      } catch (error) {
        if (error instanceof UnfinishedLine) throw error;
      }
    }
  }
  return [line, parseLine(line)];
}

/** Visits every node that is not inside a function or a static block. */
function walk(parent: Program | AnyNode, visit: (node: AnyNode, parent: AnyNode) => void): void {
  for (const child of Object.values(parent).flat() as (Partial<AnyNode> | null)[]) {
    if (!child?.type) continue;
    visit(child as AnyNode, parent);
    if (!/Function|StaticBlock/.test(child.type)) walk(child as AnyNode, visit);
  }
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}
