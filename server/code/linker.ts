import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { BrowserDefinition, markOf } from './marks.js';
import type { AnyFunction } from '../types/values.js';
import { explainHelper, possibleHelperHint, replacementFor } from './compiler-helpers.js';
import { Inspection, type ClosureScope } from './inspector.js';
import { notShippable, parseFunction, parseSource, type Parsed } from './parse.js';

/** What a page loads: the source of a function that takes the links and returns the user's function. */
export interface Script {
  source: string;
  hash: string;
}

/** Browser code with its free names resolved. */
export interface Linked {
  script: Script;
  /** For each of the script's parameters, a marked thing, or an object with the marked members that are used. */
  links: unknown[];
  /** The marked things among the links, at any depth. */
  marked: object[];
}

/** What is cached for each function text. All closures with that text share it. */
export interface Code extends Parsed {
  /** The last script that was made from it. `head` is that script's first line, which lists the links. */
  script?: Script & { head: string };
  /** The definition of its last inline use, which is reused while the links are the same. */
  inline?: WeakRef<BrowserDefinition>;
}

/** A use of a server variable that leads to nothing marked. */
interface UnmarkedUse {
  /** The variable's name, and the members that follow it. */
  path: string[];
  /** What the variable holds. */
  value: unknown;
}

/** The line of a loaded script on which the user's text starts. A loader puts two lines before the source. */
export const FIRST_LINE = 4;

const functionCode = new LRUCache<string, Code>({ max: 2000, maxSize: 8 << 20 });
const sourceCode = new LRUCache<string, Code>({ max: 200, maxSize: 2 << 20 });

/** The globals that are the user's own variables. Node's other globals never hide those of the page. */
const globalVariables = new Set<string>();

/** Has the linker treat these globals as server variables, as it does a `const`. */
export function declareGlobalVariables(names: string[]): void {
  for (const name of names) globalVariables.add(name);
}

export function codeOf(fnOrSource: AnyFunction | string): Code {
  const isSource = typeof fnOrSource === 'string';
  const text = isSource ? fnOrSource : Function.prototype.toString.call(fnOrSource);
  const cache = isSource ? sourceCode : functionCode;

  let code = cache.get(text);
  if (!code) {
    code = isSource ? parseSource(text) : parseFunction(text);
    cache.set(text, code, { size: Math.min(text.length + 1, cache.maxSize) });
  }
  return code;
}

/** Gives a source its hash, by which stack frames and script URLs refer to it. */
export function scriptOf(source: string): Script {
  const hash = createHash('sha256').update(source).digest('hex').slice(0, 24);
  return { source: `${source}\n//# sourceURL=tabwire://${hash}`, hash };
}

/** Resolves the free names of `code` in the closure of `fn`. Without a function there is only the global object. */
export function link(code: Code, fn?: AnyFunction): Linked {
  const scopes = fn && code.uses.size ? new Inspection(fn).scopes() : [];
  const names: string[] = [];
  const links: unknown[] = [];
  const marked: object[] = [];
  const unmarked: UnmarkedUse[] = [];
  let replacements = '';

  for (const [name, paths] of code.uses) {
    const found = lookUp(name, scopes);
    if (!found) continue;

    const replacement = markOf(found.value) ? undefined : replacementFor(name, found.value);
    if (replacement) {
      replacements += `const ${name}=${replacement};`;
    } else {
      names.push(name);
      links.push(markedParts(name, found.value, paths, marked, unmarked));
    }
  }
  if (unmarked[0]) {
    // A compiler's helper is named first, because the other names may be that compiler's too.
    const helper = unmarked.map(({ path, value }) => explainHelper(path, value)).find(Boolean);
    throw notShippable(helper ?? unmarkedVariableMessage(unmarked[0]));
  }
  if (code.captured) {
    throw notShippable(
      `Browser code uses the "${code.captured}" of the server code around it. Pass what it needs as an argument.`,
    );
  }

  const head = `function(${names.join()}){${code.strict ? '"use strict";' : ''}${replacements}return `;
  if (code.script?.head !== head) code.script = { ...scriptOf(`${head}${code.expression}}`), head };
  return { script: code.script, links, marked };
}

/** The links of a definition, found on its first use. */
export function linkedOf(definition: BrowserDefinition): Linked {
  if (definition.linked && !definition.stale) return definition.linked;

  const body = definition.body as AnyFunction;
  definition.linked = link(codeOf(body), body);
  definition.stale = false;
  return definition.linked;
}

/** A definition and all that it reaches through its links, nearest first. */
export function reachable(
  root: BrowserDefinition,
  linksOf: (definition: BrowserDefinition) => Linked | undefined,
): Set<BrowserDefinition> {
  const found = new Set([root]);
  for (const definition of found) {
    for (const thing of linksOf(definition)?.marked ?? []) {
      const mark = markOf(thing);
      if (mark instanceof BrowserDefinition) found.add(mark);
    }
  }
  return found;
}

/** The variable that `name` is on the server, or nothing if it is one of the page's globals. */
function lookUp(name: string, scopes: ClosureScope[]): { value: unknown } | undefined {
  let global: object = globalThis;
  for (const { description, object } of scopes) {
    if (description === 'Global') global = object;
    else if (Object.hasOwn(object, name)) return { value: valueIn(object, name) };
  }

  // This reads the descriptor, because many of Node's globals are getters that load a module.
  const property = Object.getOwnPropertyDescriptor(global, name);
  const value: unknown = property?.value;
  // A source string has no scopes, and sees none of the server's variables.
  const isVariable = scopes.length > 0 && property && globalVariables.has(name);
  return isVariable || markOf(value) ? { value } : undefined;
}

/** Newer versions of V8 throw for a variable whose declaration has not run yet. */
function valueIn(scope: Record<string, unknown>, name: string): unknown {
  try {
    return scope[name];
  } catch {
    return undefined;
  }
}

/** What the page gets under `name`: the marked thing itself, or only those members that lead to marked things. */
function markedParts(
  name: string,
  root: unknown,
  paths: string[][],
  marked: object[],
  unmarked: UnmarkedUse[],
): unknown {
  if (markOf(root)) {
    marked.push(root as object);
    return root;
  }

  const parts = Object.create(null) as Record<string, unknown>;
  for (const path of paths) {
    let value = root;
    let holder = parts;
    for (const key of path) {
      value = Object(value) === value ? (value as Record<string, unknown>)[key] : undefined;
      if (markOf(value)) {
        holder[key] = value;
        break;
      }
      holder = (holder[key] ??= Object.create(null)) as Record<string, unknown>;
    }
    if (markOf(value)) marked.push(value as object);
    else unmarked.push({ path: [name, ...path], value: root });
  }
  return parts;
}

function unmarkedVariableMessage({ path, value }: UnmarkedUse): string {
  const [name = '', member] = value === undefined ? path.slice(0, 1) : path;
  // A compiler turns an import into a member of a module object, and the user knows only the member's name.
  const isImport = /^__vi(te_ssr)?_import_\d+__$|^import_\w+$|_\d+$|^exports$/.test(name) && member;
  const shown = isImport ? `"${member}" (${name}.${member})` : `"${member ? path.join('.') : name}"`;
  const state = value === undefined ? ', which has no value yet' : '';
  return (
    `Browser code uses the server variable ${shown}${state}. Pass it as an argument, ` +
    `or mark it with browser(), server() or browserValue().${possibleHelperHint(name)}`
  );
}
