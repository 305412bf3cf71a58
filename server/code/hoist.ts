// A line that uses `await`, or that runs in a page, has to be wrapped in a function. Its declarations would be local to
// that function, so they are rewritten as assignments to variables that are declared outside it.

import { parse } from 'acorn';
import type { AnyNode, Options, Pattern, Program, VariableDeclaration } from 'acorn';
import { fullAncestor, make } from 'acorn-walk';

/** A line of input rewritten as an expression, and the variables that must be declared before it runs. */
export interface Hoisted {
  /** An expression that evaluates to a promise of the line's last value. */
  expression: string;
  /** The names declared with `let`, `const` or `class`. */
  lexicals: string[];
  /** The names declared with `var` or `function`. */
  vars: string[];
  /** The names assigned to outside any function. One that was never declared becomes a global. */
  assigned: string[];
  /** Whether the line uses `await` outside any function. */
  awaits: boolean;
}

type Edit = [start: number, end: number, text: string];

const OPTIONS: Options = { ecmaVersion: 'latest', allowAwaitOutsideFunction: true, preserveParens: true };

/** A walker that skips functions and static blocks, whose declarations and `await`s stay where they are. */
const SKIP_INNER_SCOPES = make({ Function: () => undefined, StaticBlock: () => undefined });

/** The error for incomplete input, which further lines may complete. */
export class UnfinishedLine extends SyntaxError {}

/** Rewrites a line as an expression. Throws a `SyntaxError` if it is not valid JavaScript. */
export function hoist(line: string): Hoisted {
  const [source, program] = parseAtPrompt(line);
  const text = ({ start, end }: AnyNode): string => source.slice(start, end);
  const edits: Edit[] = [];
  const lexicals = new Set<string>();
  const vars = new Set<string>();
  const assigned: string[] = [];
  let functions = '';
  let awaits = false;

  const rewriteAsAssignment = (node: VariableDeclaration, parent: AnyNode): void => {
    const isVar = node.kind === 'var';
    const assignments = node.declarations.map((declarator) => {
      for (const variable of namesIn(declarator.id)) (isVar ? vars : lexicals).add(variable);
      return text(declarator) + (declarator.init || isVar ? '' : ' = undefined');
    });
    const list = assignments.join(', ');
    const isLoopVariable = 'left' in parent && parent.left === node;
    const isLoopInit = 'init' in parent && parent.init === node;
    edits.push([node.start, node.end, isLoopVariable ? list : `void (${list})${isLoopInit ? '' : ';'}`]);
  };

  const visit = (node: AnyNode, _state: unknown, ancestors: AnyNode[]): void => {
    const parent = ancestors.at(-2) ?? program;
    const isTopLevel = parent === program;
    if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) awaits = true;
    if (node.type === 'AssignmentExpression') assigned.push(...namesIn(node.left));

    if (node.type === 'VariableDeclaration') {
      if (node.kind === 'var' || (isTopLevel && !node.kind.endsWith('using')))
        rewriteAsAssignment(node, parent);
    } else if (isTopLevel && node.type === 'FunctionDeclaration' && node.id) {
      vars.add(node.id.name);
      functions += `${node.id.name} = ${text(node)};`;
      edits.push([node.start, node.end, ';']);
    } else if (isTopLevel && node.type === 'ClassDeclaration' && node.id) {
      lexicals.add(node.id.name);
      edits.push([node.start, node.end, `;${node.id.name} = ${text(node)};`]);
    }
  };
  fullAncestor(program, visit, SKIP_INNER_SCOPES);

  const last = program.body.findLast(({ type }) => type !== 'EmptyStatement');
  if (last?.type === 'ExpressionStatement') edits.push([last.start, last.start, ';return ']);

  const body = edits
    .sort(([a], [b]) => b - a)
    .reduce((result, [start, end, edit]) => result.slice(0, start) + edit + result.slice(end), source);
  const expression = `(async () => {${functions}${body}\n})()`;
  return { expression, lexicals: [...lexicals], vars: [...vars], assigned, awaits };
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

/** Parses input that starts with `{` as an object literal rather than a block if it can, as Node's REPL does. */
function parseAtPrompt(line: string): [source: string, program: Program] {
  if (/^\s*\{/.test(line)) {
    try {
      const source = `(${line}\n)`;
      return [source, parseLine(source)];
    } catch {
      try {
        // After `0,` the line is an expression with no parenthesis to close, so it is unfinished only if the object is.
        parseLine(`0,${line}`);
      } catch (error) {
        if (error instanceof UnfinishedLine) throw error;
      }
    }
  }
  return [line, parseLine(line)];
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
