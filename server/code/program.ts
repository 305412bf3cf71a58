import type { CallSettings } from '../../shared/peer/endpoint.js';
import { invalidArgument } from '../util/checks.js';
import { BrowserDefinition, markOf } from './marks.js';
import type { AnyFunction } from '../types/values.js';
import { codeOf, forgetScopes, link, type Linked } from './linker.js';
import { notShippable } from './parse.js';

/** What a call runs. */
export interface Program {
  definition: BrowserDefinition;
  /** The function as it was written inline, which knows its own place in the user's files. */
  inline?: AnyFunction;
  /** Those of its last call, for the next to use again. */
  settings?: CallSettings;
}

const inlineDefinitions = new WeakMap<AnyFunction, BrowserDefinition>();

/** Makes a program of what a `run`, the `callee`, was given: a browser function, an inline function or a source string. */
export function programOf(fn: unknown, callee?: AnyFunction): Program {
  const mark = markOf(fn);
  if (mark instanceof BrowserDefinition) return (mark.program ??= { definition: mark });
  if (typeof fn === 'string') return { definition: define(fn) };
  if (typeof fn !== 'function') throw invalidArgument('run', 'a function or a source string', fn);
  if (mark)
    throw notShippable('A server function does not run in a tab. Call it inside withSession(session, fn).');

  const inline = fn as AnyFunction;
  let definition = inlineDefinitions.get(inline);
  if (!definition) inlineDefinitions.set(inline, (definition = define(inline, callee)));
  return { definition, inline };
}

/** Has an inline function's names looked up again on its next use. */
export function unlinkInline(inline: AnyFunction): void {
  inlineDefinitions.delete(inline);
  forgetScopes(inline);
}

/** A function written inside a loop is a new closure each time. It is still sent once, if it links alike. */
function define(fnOrSource: AnyFunction | string, callee?: AnyFunction): BrowserDefinition {
  const code = codeOf(fnOrSource);
  const linked = link(code, typeof fnOrSource === 'string' ? undefined : fnOrSource, callee);
  const last = code.inline?.deref();
  if (last?.linked && alike(last.linked, linked)) return last;

  const definition = new BrowserDefinition();
  definition.linked = linked;
  if (typeof fnOrSource !== 'string') definition.lastInline = new WeakRef(fnOrSource);
  code.inline = new WeakRef(definition);
  return definition;
}

function alike(a: Linked, b: Linked): boolean {
  return (
    a.module === b.module &&
    a.marked.length === b.marked.length &&
    a.marked.every((thing, index) => thing === b.marked[index])
  );
}
