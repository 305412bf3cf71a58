// DevTools sends code as text, which chobitsu would pass to `eval`. Sending it as a source string instead makes the
// console work under a strict Content Security Policy.

import { parse } from 'acorn';
import type { Command } from '../../shared/devtools.js';
import { UnfinishedLine, hoist } from '../code/hoist.js';
import { pageSource } from '../code/page-code.js';

/** What DevTools may evaluate unasked, for previews and completion: a name or a chain of them, as in `a.b.c`. */
const PROPERTY_PATH = /^\s*[\w$]+(\.[\w$]+)*\s*$/;

/**
 * The source that carries out a command with code in it, or `undefined` for any other command. It takes the page
 * module and the command as its arguments. Throws if the code is not valid, or may not run.
 */
export function sourceFor({ method, params }: Command): string | undefined {
  if (method === 'Runtime.callFunctionOn')
    return `arguments[0].callFunction(arguments[1], (${String(params.functionDeclaration)}\n))`;
  // DevTools compiles a line to learn whether Enter should run it or continue it.
  if (method === 'Runtime.compileScript') hoist(String(params.expression));
  if (method !== 'Runtime.evaluate') return undefined;

  const code = String(params.expression);
  if (params.throwOnSideEffect && !PROPERTY_PATH.test(code))
    throw new EvalError('Possible side-effect in debug-evaluate');

  // A plain expression is not awaited, so that a promise shows as one.
  const expression = hoist(code).awaits ? undefined : onlyExpression(code);
  const body = expression ?? pageSource(code);
  return `arguments[0].evaluate(arguments[1], () => (${body}\n), ${String(expression === undefined)})`;
}

/** The answer to a command whose code has been refused with this error. */
export function thrown(id: number, error: Error): object {
  // DevTools knows an unfinished line by V8's wording.
  const message = error instanceof UnfinishedLine ? 'Unexpected end of input' : error.message;
  const description = `${error.name}: ${message}`;
  const exception = { type: 'object', subtype: 'error', className: error.name, description };
  const exceptionDetails = { exceptionId: 0, text: 'Uncaught', lineNumber: 0, columnNumber: 0, exception };
  return { id, result: { result: exception, exceptionDetails } };
}

/** The text of the expression that is all of this code, if there is one. */
function onlyExpression(code: string): string | undefined {
  try {
    const [first, ...rest] = parse(code, { ecmaVersion: 'latest', preserveParens: true }).body;
    if (first?.type !== 'ExpressionStatement' || rest.length) return undefined;
    return code.slice(first.expression.start, first.expression.end);
  } catch {
    // An object literal is not a valid script, but a valid line.
    return undefined;
  }
}
