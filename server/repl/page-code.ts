// What the prompt sends to a page. It is all plain source with no `eval`, so it loads under any policy that lets
// the agent in.

import { TabwireError } from '../../shared/errors.js';
import { markOf } from '../code/marks.js';
import { hoist } from './hoist.js';

/**
 * Makes variables on the page's global object. A `const name` must not go through the setter of `window.name`,
 * and a `const location` must fail and not leave the page.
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

const LIST_KEYS = `((value, start) => {
  const keys = new Set();
  for (let object = value == null ? null : Object(value); object; object = Object.getPrototypeOf(object))
    for (const key of Object.getOwnPropertyNames(object)) if (key.startsWith(start)) keys.add(key);
  return [...keys].filter((key) => !/^\\d/.test(key)).slice(0, 2000);
})`;

/** The source that runs a line in a page. Its declarations become globals there. Throws a `SyntaxError`. */
export function pageSource(line: string): string {
  const { expression, lexicals, vars } = hoist(line);
  const declared = [...lexicals, ...vars];
  if (!declared.length) return expression;

  const taken = declared.find((key) => markOf(Object.getOwnPropertyDescriptor(globalThis, key)?.value));
  if (taken) {
    throw new TabwireError(
      'NOT_SHIPPABLE',
      `In page code, "${taken}" stands for the marked "${taken}" of this process. Choose another name.`,
    );
  }
  return `${DECLARE}(${JSON.stringify(lexicals)}, ${JSON.stringify(vars)}), ${expression}`;
}

/** The source that lists those keys of the object at `path` that begin with `start`. */
export function keysSource(path: string, start: string): string {
  return `${LIST_KEYS}(${path || 'globalThis'}, ${JSON.stringify(start)})`;
}
