import { start, type REPLEval, type REPLServer } from 'node:repl';
import * as api from '../api.js';
import { inScope } from '../functions/scope.js';
import type { Hub } from '../hub-types.js';
import { PromptScope } from './prompt-scope.js';

/** The options of `startRepl`. */
export interface ReplOptions {
  /** More names to have in scope. */
  context?: Record<string, unknown>;
}

/** Starts Node's own REPL with the package's exports and `hub` in scope. It awaits results. */
export function startRepl(hub: Hub, { context }: ReplOptions = {}): REPLServer {
  const repl = start({ prompt: 'tabwire> ', useGlobal: true });
  Object.assign(repl.context, api, { startRepl, hub }, context);

  const evaluate = repl.eval;
  const awaiting: REPLEval = (code, global, file, done) => {
    const scope = new PromptScope(hub);
    const finish = (error: Error | null, result?: unknown): void => {
      scope.end();
      done(error, result);
    };
    inScope(scope, () => {
      evaluate.call(repl, code, global, file, (error, result) => {
        if (error) finish(error);
        else Promise.resolve(result).then(finish.bind(null, null), finish);
      });
    });
  };
  return Object.assign(repl, { eval: awaiting });
}
