import { createHash } from 'node:crypto';
import { BrowserDefinition, markOf } from './marks.js';
import type { AnyFunction } from '../types/values.js';
import { callSiteOf, isSameSite, isWrittenAt, type CallSite } from './call-site.js';
import { explainHelper, standInFor } from './compiler-helpers.js';
import { Inspection, type ClosureScope } from './inspector.js';
import { notShippable, parseFunction, parseSource, type Parsed } from './parse.js';
import { Recent } from '../util/recent.js';

/** What a page loads: the source of a function that takes the links and returns the user's function. */
export interface Script {
  source: string;
  hash: string;
}

/** Browser code with its free names resolved. */
export interface Linked {
  module: Script;
  /** For each of the module's parameters, a marked thing, or an object with the marked members that are used. */
  links: unknown[];
  /** The marked things among the links, at any depth. */
  marked: object[];
}

/** What is kept for each text, whichever closure it is found in. */
export interface Code extends Parsed {
  /** The last module that was made of it, and the line that it starts with. */
  module?: Script & { head: string };
  /** The definition of its last inline use, which serves again while the links are the same. */
  inline?: WeakRef<BrowserDefinition>;
  /** A place in a script where the text stands with none of its names declared around it. */
  unenclosed?: Unenclosed | undefined;
}

/** What is declared around a place is the same for every closure made there, so it is asked for only once. */
interface Unenclosed {
  place: string;
  /** How many closures have come from there. */
  closures: number;
  /** The call of `run` that the place is the argument of, if it is. */
  site?: CallSite | undefined;
}

/** The line of a loaded module on which the user's text starts. A loader puts two lines before the source. */
export const FIRST_LINE = 4;

/** Reading a place's script takes as long as asking about this many closures. */
const HOT_CLOSURES = 100;

const functionCode = new Recent<string, Code>(2000, 8 << 20);
const sourceCode = new Recent<string, Code>(200, 2 << 20);

export function codeOf(fnOrSource: AnyFunction | string): Code {
  const isSource = typeof fnOrSource === 'string';
  const text = isSource ? fnOrSource : Function.prototype.toString.call(fnOrSource);
  const cache = isSource ? sourceCode : functionCode;

  let code = cache.get(text);
  if (!code) cache.set(text, (code = isSource ? parseSource(text) : parseFunction(text)), text.length);
  return code;
}

/** Gives a source its hash, by which stack frames and module addresses name it. */
export function scriptOf(source: string): Script {
  const hash = createHash('sha256').update(source).digest('hex').slice(0, 24);
  return { source: `${source}\n//# sourceURL=tabwire://${hash}`, hash };
}

/**
 * Resolves the free names of `code` in the closure of `fn`. Without a function there is only the global object.
 * `callee` is the `run` that the user is calling with `fn`, if any.
 */
export function link(code: Code, fn?: AnyFunction, callee?: AnyFunction): Linked {
  const scopes = fn && code.uses.size ? scopesOf(code, fn, callee) : [];
  const names: string[] = [];
  const links: unknown[] = [];
  const marked: object[] = [];
  let standIns = '';

  for (const [name, paths] of code.uses) {
    const found = lookUp(name, scopes);
    if (!found) continue;

    const standIn = markOf(found.value) ? undefined : standInFor(name, found.value);
    if (standIn) {
      standIns += `const ${name}=${standIn};`;
    } else {
      names.push(name);
      links.push(markedParts(name, found.value, paths, marked));
    }
  }
  if (code.captured) {
    throw notShippable(
      `Browser code uses the "${code.captured}" of the server code around it. Pass what it needs as an argument.`,
    );
  }

  const head = `function(${names.join()}){${code.strict ? '"use strict";' : ''}${standIns}return `;
  if (code.module?.head !== head) code.module = { ...scriptOf(`${head}${code.expression}}`), head };
  return { module: code.module, links, marked };
}

/** The links of a definition, found on its first use. */
export function linkedOf(definition: BrowserDefinition): Linked {
  if (definition.linked && !definition.stale) return definition.linked;

  const body = definition.body as AnyFunction;
  if (definition.stale) forgetScopes(body);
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

function scopesOf(code: Code, fn: AnyFunction, callee?: AnyFunction): ClosureScope[] {
  const known = code.unenclosed;
  if (callee && known?.site && isSameSite(callSiteOf(callee), known.site)) return [];

  const inspection = new Inspection(fn);
  const { scriptId = '', lineNumber = 0, columnNumber = 0 } = inspection.location ?? {};
  const place = `${scriptId}:${lineNumber}:${columnNumber}`;
  if (known?.place === place) {
    const site = callee && ++known.closures === HOT_CLOSURES && callSiteOf(callee);
    if (site && isWrittenAt(fn, site)) known.site = site;
    return [];
  }

  const scopes = inspection.scopes();
  const declares = ({ description, object }: ClosureScope): boolean =>
    description === 'Global'
      ? object !== globalThis
      : [...code.uses.keys()].some((name) => Object.hasOwn(object, name));
  if (scriptId && !scopes.some(declares)) code.unenclosed = { place, closures: 1 };
  return scopes;
}

/** Has a function's names looked up in earnest next time, since the REPL can declare more of them later. */
export function forgetScopes(fn: AnyFunction): void {
  codeOf(fn).unenclosed = undefined;
}

/** The variable that `name` is on the server, or nothing if it is one of the page's globals. */
function lookUp(name: string, scopes: ClosureScope[]): { value: unknown } | undefined {
  let global: object = globalThis;
  for (const { description, object } of scopes) {
    if (description === 'Global') global = object;
    else if (Object.hasOwn(object, name)) return { value: valueIn(object, name) };
  }

  // By its descriptor, since many of Node's globals are getters that load a module.
  const value: unknown = Object.getOwnPropertyDescriptor(global, name)?.value;
  return markOf(value) ? { value } : undefined;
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
function markedParts(name: string, root: unknown, paths: string[][], marked: object[]): unknown {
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
    if (!markOf(value))
      throw notShippable(
        explainHelper([name, ...path], root) ?? refusal(name, root === undefined ? [] : path, root),
      );
    marked.push(value as object);
  }
  return parts;
}

function refusal(name: string, path: string[], value: unknown): string {
  // A compiler turns an import into a member of a module object, and the user knows only the member's name.
  const isImport = /^__vi(te_ssr)?_import_\d+__$|^import_\w+$|_\d+$|^exports$/.test(name) && path.length > 0;
  const shown = isImport ? `"${path[0] ?? ''}" (${name}.${path[0] ?? ''})` : `"${[name, ...path].join('.')}"`;
  const state = value === undefined ? ', which has no value yet' : '';
  return (
    `Browser code uses the server variable ${shown}${state}. Pass it as an argument, ` +
    'or mark it with browser(), server() or browserValue().'
  );
}
