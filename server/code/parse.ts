import {
  parse,
  type AnyNode,
  type Expression,
  type ExpressionStatement,
  type Options,
  type Program,
  type Property,
} from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';
import { TabwireError } from '../../shared/errors.js';

/** Browser code as text, and what it needs from outside itself. */
export interface Parsed {
  /** An expression for the function. The user's text starts on its second line, with every position kept. */
  expression: string;
  /** For each free name, the fixed member path of each use: `lib.add(1)` gives `lib` and `['add']`. */
  uses: Map<string, string[][]>;
  /** Something of the server's that the code reaches by a keyword, such as an arrow function's `this`. */
  captured: string | undefined;
  strict: boolean;
}

const OPTIONS: Options = { ecmaVersion: 'latest', ranges: true };

export function notShippable(message: string): TabwireError {
  return new TabwireError('NOT_SHIPPABLE', message);
}

/** Parses what `Function.prototype.toString` gave. */
export function parseFunction(text: string): Parsed {
  if (/^function\b[^{]*\{\s*\[native code\]\s*\}$/.test(text)) {
    throw notShippable(
      'A bound or native function has no source to send. Wrap its call in an arrow function.',
    );
  }

  const plain = `(\n${text}\n)`;
  const program = tryParse(plain);
  if (!(program instanceof SyntaxError)) return analyzed(plain, program, true);

  // A method's text is not an expression, but it is a member of an object literal.
  const asMember = tryParse(`({\n${text}\n})`);
  const member = asMember instanceof SyntaxError ? undefined : onlyProperty(asMember);
  if (!member) {
    const problem = /import\.meta|Private field/.test(String(asMember instanceof SyntaxError && asMember))
      ? asMember
      : program;
    throw notShippable(
      `This function cannot stand alone in a page: ${(problem as SyntaxError).message}. Pass what it needs as an argument.`,
    );
  }

  // A computed key is server code. Blanking it keeps every other character in its place.
  const [start, end] = [member.key.start - 3, member.key.end - 3];
  const key = text.slice(start, end);
  const method = member.computed
    ? `${text.slice(0, start)}0${key.slice(1).replace(/./g, ' ')}${text.slice(end)}`
    : text;
  // A getter or a setter is taken from its descriptor, since reading the property would not give the function.
  const read = member.kind === 'init' ? 'o[k]' : `Object.getOwnPropertyDescriptor(o,k).${member.kind}`;
  const expression = `(o=>{for(const k in o)return ${read}})({\n${method}\n})`;
  return analyzed(expression, tryParse(expression) as Program, true);
}

/** Turns a source string into a function whose result is the string's last expression. */
export function parseSource(source: string): Parsed {
  const options = { ...OPTIONS, allowAwaitOutsideFunction: true, allowReturnOutsideFunction: true };
  // Try it as an expression first, so that `{ a: 1 }` is an object. The brackets expose a source such as `a), (b`.
  const asList = tryParse(`[(${source}\n)]`, { ...options, preserveParens: true });
  const list = asList instanceof SyntaxError ? undefined : onlyExpression(asList);
  const item = list?.type === 'ArrayExpression' && list.elements.length === 1 ? list.elements[0] : undefined;
  const body =
    item?.type === 'ParenthesizedExpression'
      ? returning(source, item.expression)
      : returningLast(source, tryParse(source, options));

  const expression = `async function(){\n${body}\n}`;
  const program = tryParse(`(${expression})`);
  if (program instanceof SyntaxError) throw badSource(program);
  return analyzed(expression, program, false);
}

function returning(source: string, expression: Expression): string {
  const isFunction = expression.type.endsWith('FunctionExpression');
  // Arguments to a source that is nothing but a function can only be meant for that function.
  return isFunction ? `return(f=>arguments.length?f(...arguments):f)(${source}\n)` : `return(${source}\n)`;
}

function returningLast(source: string, program: Program | SyntaxError): string {
  if (program instanceof SyntaxError) throw badSource(program);
  const last = program.body.findLast((statement) => statement.type !== 'EmptyStatement');
  if (last?.type !== 'ExpressionStatement') return source;
  return `${source.slice(0, last.start)};return ${source.slice(last.start)}`;
}

function badSource({ message }: SyntaxError): TabwireError {
  return notShippable(`The source is not valid JavaScript: ${message}.`);
}

function tryParse(text: string, options = OPTIONS): Program | SyntaxError {
  try {
    return parse(text, options);
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
}

function onlyExpression(program: Program): Expression {
  return (program.body[0] as ExpressionStatement).expression;
}

function onlyProperty(program: Program): Property | undefined {
  const expression = onlyExpression(program);
  return expression.type === 'ObjectExpression' ? (expression.properties[0] as Property) : undefined;
}

function bindsThis({ type }: AnyNode): boolean {
  return type === 'ClassBody' || type === 'FunctionExpression' || type === 'FunctionDeclaration';
}

/** Whether `super` belongs to a class or an object literal inside the shipped function, and not to one around it. */
function bindsSuper(ancestors: AnyNode[]): boolean {
  const start = ancestors.findIndex(bindsThis);
  return start >= 0 && ancestors.slice(start).some(({ type }) => type === 'ClassBody' || type === 'Property');
}

/** Finds what the code needs from outside itself. */
function analyzed(expression: string, program: Program, strict: boolean): Parsed {
  const members = new Map<unknown, [member: AnyNode, key: string]>();
  let captured: string | undefined;

  ancestor(program, {
    ThisExpression(_node, _state, ancestors) {
      if (!ancestors.some(bindsThis)) captured = 'this';
    },
    Super(_node, _state, ancestors) {
      if (!bindsSuper(ancestors)) captured = 'super';
    },
    MemberExpression(node) {
      const { object, property, computed } = node;
      const key = computed
        ? property.type === 'Literal' && property.value
        : 'name' in property && property.name;
      if (typeof key === 'string') members.set(object, [node, key]);
    },
  });

  const uses = new Map<string, string[][]>();
  const scopes = analyze(program as never, { ecmaVersion: 2022, ignoreEval: true });
  for (const { identifier } of scopes.globalScope?.through ?? []) {
    const path: string[] = [];
    for (let step = members.get(identifier); step; step = members.get(step[0])) path.push(step[1]);
    const paths = uses.get(identifier.name);
    if (paths) paths.push(path);
    else uses.set(identifier.name, [path]);
  }
  if (uses.delete('arguments')) captured = 'arguments';
  return { expression, uses, captured, strict };
}
