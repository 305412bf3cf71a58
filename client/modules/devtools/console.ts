// Feeds the Console panel with the page's console calls.

import { CONTEXT_ID } from '../../../shared/devtools.js';
import type { StopReporting } from '../../../shared/page-module.js';
import { stackFrames } from '../preview.js';
import { watchConsole } from '../recorder/console.js';
import { callStack, stopAll, wrap, type Call } from '../wrappers/hooks.js';
import { toRemoteObject } from './values/remote-objects.js';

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
  const emit = (...line: Parameters<typeof consoleEvent>): void => send(consoleEvent(...line));
  const watch = ([name, type]: [string, string]): StopReporting =>
    wrap(window.console, name, {
      after: (call) => emit(type, call.args, name === 'warn' || name === 'error' ? framesOf(call) : []),
    });
  return stopAll([
    ...Object.entries(TYPES).map(watch),
    watchConsole(([, level, text]) => emit(level, ['%s', text]), OTHER_METHODS),
  ]);
}

/** The event for one line of the console. */
export function consoleEvent(type: unknown, values: unknown[], callFrames: object[] = []): object {
  const args = values.map((value) => describe(value, type === 'table'));
  const params = { type, args, stackTrace: { callFrames }, executionContextId: CONTEXT_ID };
  return { method: 'Runtime.consoleAPICalled', params };
}

function describe(value: unknown, isTable: boolean): object {
  try {
    return toRemoteObject(value, { objectGroup: 'console', generatePreview: true, isTable });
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
