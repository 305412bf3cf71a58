import type { REPLServer } from 'node:repl';
import * as api from '../api.js';
import { OBJECT, checkOptions, invalidArgument, isObject, type Rule } from '../util/checks.js';
import type { Hub, RemoteHub } from '../hub/types.js';
import { Prompt } from './prompt.js';

/** The options of `startRepl`. */
export interface ReplOptions {
  /** Additional variables to put in scope. */
  context?: Record<string, unknown> | undefined;
  /** Where lines come from. Default: `process.stdin`. */
  input?: NodeJS.ReadableStream | undefined;
  /** Where results go. Default: `process.stdout`. */
  output?: NodeJS.WritableStream | undefined;
}

const RULES: Record<keyof ReplOptions, Rule> = {
  context: OBJECT,
  input: ['a readable stream', (value) => hasMethod(value, 'resume')],
  output: ['a writable stream', (value) => hasMethod(value, 'write')],
};

/**
 * Starts Node's REPL with the package's exports and `hub` in scope. It awaits results, and sends a call that names no
 * session to the tabs that the prompt shows. Leaving the REPL emits `exit`, and leaves the hub open.
 */
export function startRepl(hub: Hub | RemoteHub, options: ReplOptions = {}): REPLServer {
  const prompt = createPrompt(hub, options);
  prompt.show();
  return prompt.repl;
}

/** Creates the prompt for {@link startRepl} without drawing it, so that the CLI can configure it first. */
export function createPrompt(hub: Hub | RemoteHub, options: ReplOptions): Prompt {
  if (!hasMethod(hub, 'findSessions'))
    throw invalidArgument('startRepl', 'a hub from createHub() or connect()', hub);
  checkOptions(options, RULES, 'startRepl()');

  const prompt = new Prompt(hub, options.input ?? process.stdin, options.output ?? process.stdout);
  prompt.define({ ...api, startRepl, hub, ...options.context });
  return prompt;
}

function hasMethod(value: unknown, method: string): boolean {
  return isObject(value) && typeof value[method] === 'function';
}
