import type { AsyncCompleter, CompleterResult } from 'node:readline';
import type { REPLServer } from 'node:repl';
import { printableLine } from '../util/printable.js';
import { keysSource } from './page-code.js';
import type { PromptTarget } from './target.js';

type Done = (error?: Error | null, result?: CompleterResult) => void;

/** The keyboard is deaf while a completion is pending. */
const PATIENCE = 3000;
const WORD = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const IDENTIFIER = new RegExp(`^${WORD}$`, 'u');
/** Names and dots only: to complete after a call, the call would have to be made. */
const PATH = new RegExp(String.raw`(?<![\p{ID_Continue}$]|(?<!\.)\.)((?:${WORD}\??\.)*)(${WORD})?$`, 'u');

/** Completes the commands' arguments, and page code from the page's own objects. The rest is left to Node. */
export function addCompletion(repl: REPLServer, target: PromptTarget, isInPage: () => boolean): void {
  const completeInNode: AsyncCompleter = repl.completer.bind(repl);

  const completer = (line: string, done: Done): void => {
    const finish: Done = (error, [candidates, start] = [[], line]) => {
      done(error, [candidates.filter((candidate) => printableLine(candidate) === candidate), start]);
    };

    const [, command, rest = ''] = /^\s*\.(\w+)\s+(.*)$/.exec(line) ?? [];
    const among = (words: string[]): CompleterResult => [words.filter((word) => word.startsWith(rest)), rest];

    if (command === 'use') finish(null, among(target.names));
    else if (command === 'console' || command === 'page') finish(null, among(['on', 'off']));
    else if (command === 'js' || (isInPage() && !/^\s*\./.test(line)))
      void completeInPage(target, line).then((result) => finish(null, result));
    else completeInNode(line, finish);
  };
  Object.assign(repl, { completer });
}

async function completeInPage(target: PromptTarget, line: string): Promise<CompleterResult> {
  const [typed, path = '', start = ''] = PATH.exec(line) ?? [];
  const [session] = target.sessions;
  if (!typed || !session) return [[], line];

  const source = keysSource(path.replace(/\??\.$/, ''), start);
  // A name that the page does not have, or a page that does not answer, has no completions.
  const keys: unknown = await session
    .with({ timeout: PATIENCE })
    .run(source)
    .catch(() => []);
  const words = (Array.isArray(keys) ? keys : []).filter(
    (key): key is string => typeof key === 'string' && IDENTIFIER.test(key) && key.startsWith(start),
  );
  return [words.sort().map((word) => path + word), typed];
}
