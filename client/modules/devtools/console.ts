// Feeds the Console panel with the page's console calls.

import { CONTEXT_ID } from '../../../shared/devtools.js';
import type { StopReporting } from '../../../shared/page-module.js';
import { stackFrames } from '../preview.js';
import { watchConsole } from '../recorder/console.js';
import { callStack, stopAll, wrap, type Call } from '../wrappers/hooks.js';
import { toRemoteObject } from './chobitsu.js';

/** The methods whose arguments DevTools formats itself, each with its type in the protocol. */
const TYPES = {
  log: 'log',
  info: 'info',
  debug: 'debug',
  warn: 'warning',
  error: 'error',
  dir: 'dir',
  table: 'table',
  group: 'startGroup',
  groupCollapsed: 'startGroupCollapsed',
  groupEnd: 'endGroup',
  clear: 'clear',
};
/** The methods that are shown as the line that their record has. */
const OTHER_METHODS = /^(assert|trace|dirxml|count|time)/;

/** A frame as `stackFrames` writes it. The groups are its function, its address, its line and its column. */
const FRAME = /at (?:(.*?) \()?(.*):(\d+):(\d+)\)?$/;

/** Sends a `Runtime.consoleAPICalled` for each call. */
export function reportConsole(send: (event: object) => void): StopReporting {
  const emit = (type: unknown, args: unknown[], callFrames: object[] = []): void => {
    const params = {
      type,
      args: args.map(describe),
      stackTrace: { callFrames },
      executionContextId: CONTEXT_ID,
    };
    send({ method: 'Runtime.consoleAPICalled', params });
  };
  const watch = ([name, type]: [string, string]): StopReporting =>
    wrap(window.console, name, {
      after: (call) => emit(type, call.args, name === 'warn' || name === 'error' ? framesOf(call) : []),
    });
  return stopAll([
    ...Object.entries(TYPES).map(watch),
    watchConsole(([, level, text]) => emit(level, ['%s', text]), OTHER_METHODS),
  ]);
}

function describe(value: unknown): object {
  try {
    return toRemoteObject(value);
  } catch {
    // A value such as a revoked proxy must not cost the rest of its line.
    return { type: 'string', value: '[unreadable]' };
  }
}

function framesOf(call: Call): object[] {
  return stackFrames(callStack(call)).map((frame) => {
    const [, functionName = '', url, line, column] = FRAME.exec(frame) ?? [];
    // Stacks count from 1, and the protocol from 0.
    return { functionName, url, lineNumber: Number(line) - 1, columnNumber: Number(column) - 1 };
  });
}
