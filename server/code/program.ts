import type { AnyFunction } from '../types/values.js';
import { invalidArgument } from '../util/checks.js';
import { codeOf, link, type Linked } from './linker.js';
import { BrowserDefinition, markOf } from './marks.js';
import { notShippable } from './parse.js';

/** What a call runs. */
export interface Program {
  definition: BrowserDefinition;
  /** For an inline function, the function itself. Its position in the user's source is needed to map a stack. */
  inline?: AnyFunction;
}

const inlineDefinitions = new WeakMap<AnyFunction, BrowserDefinition>();

/** Turns the first argument of `run` into a program. It may be a browser function, an inline function or a source string. */
export function programOf(fn: unknown): Program {
  const mark = markOf(fn);
  if (mark instanceof BrowserDefinition) return { definition: mark };
  if (typeof fn === 'string') return { definition: defineInline(fn) };
  if (typeof fn !== 'function') throw invalidArgument('run', 'a function or a source string', fn);
  if (mark)
    throw notShippable('A server function does not run in a tab. Call it inside withSession(session, fn).');

  const inline = fn as AnyFunction;
  let definition = inlineDefinitions.get(inline);
  if (!definition) inlineDefinitions.set(inline, (definition = defineInline(inline)));
  return { definition, inline };
}

/** Has an inline function's names looked up again on its next use. */
export function unlinkInline(inline: AnyFunction): void {
  inlineDefinitions.delete(inline);
}

/** A function in a loop is a new closure each time. Closures with the same links share a definition, so it is sent once. */
function defineInline(fnOrSource: AnyFunction | string): BrowserDefinition {
  const code = codeOf(fnOrSource);
  const linked = link(code, typeof fnOrSource === 'string' ? undefined : fnOrSource);
  const last = code.inline?.deref();
  if (last?.linked && isSameLinking(last.linked, linked)) return last;

  const definition = new BrowserDefinition();
  definition.linked = linked;
  if (typeof fnOrSource !== 'string') definition.lastInline = new WeakRef(fnOrSource);
  code.inline = new WeakRef(definition);
  return definition;
}

function isSameLinking(a: Linked, b: Linked): boolean {
  return (
    a.script === b.script &&
    a.marked.length === b.marked.length &&
    a.marked.every((thing, index) => thing === b.marked[index])
  );
}
