// JavaScript has no way to look into a closure, but V8's inspector has. An in-process session is synchronous
// and opens no port.

import { Session, type Debugger, type Runtime } from 'node:inspector';
import { Script, runInThisContext } from 'node:vm';
import type { AnyFunction } from '../types/values.js';

/** One of a function's scopes, with a copy of the variables that closures can see. */
export interface ClosureScope {
  description: string;
  object: Record<string, unknown>;
}

/** A script as V8 compiled it. */
export interface CompiledScript {
  url: string;
  source: string;
  sourceMapUrl: string;
  /** Where the source starts, for a script that was given an offset. */
  startLine: number;
  startColumn: number;
}

const GROUP = 'tabwire';
/** Values pass between this code and the inspector through one object, which both can reach. */
const bridge: { item?: unknown } = {};
let connection: { session: Session; bridgeId: string } | undefined;
let releasing: NodeJS.Immediate | undefined;
/** The session that keeps the debugger on while the process collects coverage. */
let keepAlive: Session | undefined;

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- The method decides the type.
function post<T>(session: Session, method: string, params: object = {}): T {
  let outcome: [Error | null, unknown] = [new Error(`The inspector did not answer ${method}`), undefined];
  session.post(method, params, (error, result) => (outcome = [error, result]));
  if (outcome[0]) throw outcome[0];
  return outcome[1] as T;
}

function connect(): { session: Session; bridgeId: string } {
  const session = new Session();
  session.connect();

  // The inspector evaluates in the main context, which under some test runners is not this module's.
  const main = runInThisContext('globalThis') as Record<string, unknown>;
  main.tabwireBridge = bridge;
  const { result } = post<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
    expression: 'tabwireBridge',
  });
  delete main.tabwireBridge;
  return { session, bridgeId: result.objectId ?? '' };
}

/** What the inspector knows of a function. Use it at once: its objects are released at the end of the tick. */
export class Inspection {
  readonly #properties: Runtime.InternalPropertyDescriptor[];

  constructor(fn: AnyFunction) {
    const { session, bridgeId } = (connection ??= connect());
    bridge.item = fn;
    const { result } = post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
      objectId: bridgeId,
      functionDeclaration: 'function(){return this.item}',
      objectGroup: GROUP,
    });
    bridge.item = undefined;
    releaseLater(session);

    const { objectId } = result;
    const all = post<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    this.#properties = all.internalProperties ?? [];
  }

  /** Where the function's parameters start. */
  get location(): Debugger.Location | undefined {
    return this.#internal('[[FunctionLocation]]')?.value as Debugger.Location | undefined;
  }

  /** The function's scopes, innermost first. The last is the global object. */
  scopes(): ClosureScope[] {
    const list = this.#internal('[[Scopes]]');
    if (!list) return [];

    // Passed as an argument, the list becomes a real array. Reading it through the protocol would copy every string.
    const { session, bridgeId } = (connection ??= connect());
    post(session, 'Runtime.callFunctionOn', {
      objectId: bridgeId,
      functionDeclaration: 'function(scopes){this.item=scopes}',
      arguments: [{ objectId: list.objectId }],
    });
    // It has no prototype, and so cannot be iterated.
    const scopes = Array.from(bridge.item as ArrayLike<ClosureScope>);
    bridge.item = undefined;
    return scopes;
  }

  #internal(name: string): Runtime.RemoteObject | undefined {
    return this.#properties.find((property) => property.name === name)?.value;
  }
}

/** Releases the inspector's objects after the call has been sent, while the server waits for the page anyway. */
function releaseLater(session: Session): void {
  releasing ??= setImmediate(() => {
    releasing = undefined;
    post(session, 'Runtime.releaseObjectGroup', { objectGroup: GROUP });
  });
}

/** Reads a script. This switches the debugger on for a moment, which is slow, so cache the result. */
export function readScript(scriptId: string): CompiledScript | undefined {
  if (!keepAlive && isCollectingCoverage()) keepAlive = keepDebuggerOn();
  const { session } = (connection ??= connect());
  let found: Debugger.ScriptParsedEventDataType | undefined;
  const listener = ({ params }: { params: Debugger.ScriptParsedEventDataType }): void => {
    if (params.scriptId === scriptId) found = params;
  };

  session.on('Debugger.scriptParsed', listener);
  try {
    post(session, 'Debugger.enable');
    if (!found) return undefined;
    const { scriptSource } = post<Debugger.GetScriptSourceReturnType>(session, 'Debugger.getScriptSource', {
      scriptId,
    });
    const { url, sourceMapURL = '', startLine, startColumn } = found;
    return { url, source: scriptSource, sourceMapUrl: sourceMapURL, startLine, startColumn };
  } finally {
    post(session, 'Debugger.disable');
    session.off('Debugger.scriptParsed', listener);
  }
}

/**
 * Whether V8 counts blocks for a coverage tool. No API tells that, but V8 then compiles a counter into every branch,
 * even an empty one, which otherwise takes no code at all.
 */
function isCollectingCoverage(): boolean {
  const branches = 100;
  const compiledSize = (source: string): number => new Script(source).createCachedData().length;
  return compiledSize('if(0);'.repeat(branches)) - compiledSize('if(0);') > branches;
}

/**
 * V8 drops its block counters when the last session switches the debugger off, and every function that has run then
 * counts as fully covered. This session stays on to prevent that. It makes each `await` several times slower, so it
 * is only for a process that collects coverage.
 */
function keepDebuggerOn(): Session {
  const session = new Session();
  session.connect();
  post(session, 'Debugger.enable');
  // V8 pauses wherever any session wants to. With these settings, only the user's own debugger decides.
  post(session, 'Debugger.setSkipAllPauses', { skip: true });
  post(session, 'Debugger.setBreakpointsActive', { active: false });
  post(session, 'Debugger.setBlackboxPatterns', { patterns: ['.'] });
  return session;
}
