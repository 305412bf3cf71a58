// Turns what a test gives to `evaluate` into the body of a WebDriver script. It avoids `eval`, which a page may forbid.

import { parse } from 'acorn';

/** A function, or the text of a script. */
export type Script = string | ((...args: any[]) => unknown);

/** The page's list of the values that handles and pending promises stand for. */
export const SLOTS = `(window[Symbol.for('test.slots')] ??= [])`;

/** Copies a result as Puppeteer does. WebDriver would turn `undefined` into `null`. */
const COPY = `const copy = (value) => {
  if (typeof value !== 'object' || !value) return typeof value === 'function' ? {} : value;
  const result = Array.isArray(value) ? [] : {};
  for (const key of Object.keys(value))
    if (value[key] !== undefined) result[key] = copy(value[key]);
  return result;
};`;

/** What a script gives back: its value, its error, or the slot in which one of those will appear. */
export interface Outcome {
  value?: any;
  error?: string;
  pending?: number;
}

/** The expression that runs `script`. Each of `args` is an expression too. */
export function toExpression(script: Script, args: string[]): string {
  if (typeof script === 'function') return `(${String(script)})(${args.join()})`;

  const statements = parse(script, { ecmaVersion: 'latest' }).body;
  // Only `eval` makes these global.
  if (statements.some(({ type }) => type.endsWith('Declaration')))
    return `(0, eval)(${JSON.stringify(script)})`;
  const last = statements.at(-1);
  const body =
    last?.type === 'ExpressionStatement'
      ? `${script.slice(0, last.start)};return ${script.slice(last.start)}`
      : script;
  return `(() => {${body}\n})()`;
}

/**
 * The script that gives the {@link Outcome} of `expression`. With `keep`, the value is the number of its slot, or `null`.
 * It does not wait for a promise, since no other command could be sent meanwhile.
 */
export function toBody(expression: string, keep: boolean): string {
  return `return ((run) => {
    ${COPY}
    const keep = (value) => (value == null ? null : ${SLOTS}.push(value) - 1);
    const succeed = (value) => copy({ value: ${keep} ? keep(value) : value });
    const fail = (error) => ({ error: '' + (error?.message ?? error) });
    try {
      const result = run();
      if (typeof result?.then !== 'function') return succeed(result);
      const slots = ${SLOTS};
      const pending = slots.length;
      result.then((value) => (slots[pending] = succeed(value)), (error) => (slots[pending] = fail(error)));
      return (slots[pending] ??= { pending });
    } catch (error) {
      return fail(error);
    }
  })(() => ${expression})`;
}
