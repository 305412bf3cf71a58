// Builds the source code that the prompt sends to a page. It uses no `eval`, so it works under any Content Security
// Policy that allows the agent.

import { TabwireError } from '../../shared/errors.js';
import { markOf } from './marks.js';
import { hoist } from './hoist.js';

/**
 * Declares variables on the page's global object. It defines properties rather than assigning them, so that `const
 * name` does not call the setter of `window.name`, and `const location` fails instead of navigating.
 */
const DECLARE = `((lexicals, vars) => {
  const define = (key) => Object.defineProperty(globalThis, key, { value: undefined, writable: true, configurable: true });
  for (const key of vars) if (!(key in globalThis)) define(key);
  for (const key of lexicals) {
    const known = Object.getOwnPropertyDescriptor(globalThis, key);
    if (known && known.writable) continue;
    if (known && !known.configurable) throw new SyntaxError('The page has a "' + key + '" that cannot be declared again.');
    define(key);
  }
})`;

/** The shorthands of a browser's console. */
const SHORTHANDS = {
  $: '(css, root = document) => root.querySelector(css)',
  $$: '(css, root = document) => Array.from(root.querySelectorAll(css))',
};

const LIST_KEYS = `((value, start) => {
  const keys = new Set();
  for (let object = value == null ? null : Object(value); object; object = Object.getPrototypeOf(object))
    for (const key of Object.getOwnPropertyNames(object)) if (key.startsWith(start)) keys.add(key);
  return [...keys].filter((key) => !/^\\d/.test(key)).slice(0, 2000);
})`;

/** Returns the source that runs a line in a page, where its declarations become globals. Throws a `SyntaxError`. */
export function pageSource(line: string): string {
  const { lexicals, vars, assigned, ...hoisted } = hoist(line);
  const declared = [...lexicals, ...vars];
  const expression = withShorthands(hoisted.expression, [...declared, ...assigned]);
  if (!declared.length) return expression;

  const conflict = declared.find((key) => markOf(Object.getOwnPropertyDescriptor(globalThis, key)?.value));
  if (conflict) {
    throw new TabwireError(
      'NOT_SHIPPABLE',
      `In page code, "${conflict}" stands for the marked "${conflict}" of this process. Choose another name.`,
    );
  }
  return `${DECLARE}(${JSON.stringify(lexicals)}, ${JSON.stringify(vars)}), ${expression}`;
}

/** Gives an expression `$` and `$$`, unless the page has its own or the line sets them. The page gets no new global. */
function withShorthands(expression: string, setByLine: string[]): string {
  const used = Object.entries(SHORTHANDS).filter(
    ([key]) => expression.includes(key) && !setByLine.includes(key),
  );
  if (!used.length) return expression;
  const values = used.map(([key, source]) => `typeof ${key} === 'undefined' ? ${source} : ${key}`);
  return `((${used.map(([key]) => key).join()}) => ${expression})(${values.join()})`;
}

/** Returns the source that lists the keys of the object at `path` that begin with `start`. */
export function keysSource(path: string, start: string): string {
  return `${LIST_KEYS}(${path || 'globalThis'}, ${JSON.stringify(start)})`;
}
