// Asking the inspector about a closure takes longer than a round trip to a tab on the same machine. For a function
// that is written right inside `run(…)`, the place of the call says as much, and is far cheaper to find.

import type { AnyFunction } from '../types/values.js';
import { sourceAround } from './locate.js';

/** A place in a script. */
export interface CallSite {
  scriptHash: string;
  position: number;
}

const FRAMES_ONLY = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The place from which the running call of `callee` was made. */
export function callSiteOf(callee: AnyFunction): CallSite | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  // Not by assignment, which throws where the intrinsics are frozen.
  Reflect.set(Error, 'prepareStackTrace', FRAMES_ONLY);
  Reflect.set(Error, 'stackTraceLimit', 1);
  Error.captureStackTrace(holder, callee);
  const { stack } = holder;
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);

  const frame = Array.isArray(stack) ? (stack[0] as NodeJS.CallSite | undefined) : undefined;
  // Evaluated code has the scope of whoever evaluated it, so its text says nothing.
  if (!frame || frame.isEval()) return undefined;
  return { scriptHash: frame.getScriptHash(), position: frame.getPosition() };
}

export function isSameSite(a: CallSite | undefined, b: CallSite): boolean {
  return a?.position === b.position && a.scriptHash === b.scriptHash;
}

/** Whether `fn` is written as the whole first argument of the `run` at `site`. Then so is all that this call passes. */
export function isWrittenAt(fn: AnyFunction, { scriptHash, position }: CallSite): boolean {
  const around = sourceAround(fn);
  if (around?.hash !== scriptHash) return false;
  return /^run\s*\(\s*$/.test(around.before.slice(position)) && /^\s*[,)]/.test(around.after);
}
