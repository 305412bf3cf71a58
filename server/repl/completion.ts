import type { AsyncCompleter, CompleterResult } from 'node:readline';
import type { REPLServer } from 'node:repl';
import { operandOf } from '../commands/flags.js';
import { commandsOf } from '../commands/table.js';
import { printableLine } from '../util/printable.js';
import { keysSource } from '../code/page-code.js';
import type { PromptTarget } from './target.js';

type Done = (error?: Error | null, result?: CompleterResult) => void;

/** The timeout is short because readline ignores the keyboard while a completion is pending. */
const COMPLETION_TIMEOUT = 3000;
const WORD = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const IDENTIFIER = new RegExp(`^${WORD}$`, 'u');
/** Matches a path such as `a.b.c`. It excludes calls, because completing after a call would mean running it. */
const PROPERTY_PATH = new RegExp(
  String.raw`(?<![\p{ID_Continue}$]|(?<!\.)\.)((?:${WORD}\??\.)*)(${WORD})?$`,
  'u',
);

/** Adds tab completion for the dot commands' arguments and for page code. Node completes everything else. */
export function addCompletion(repl: REPLServer, target: PromptTarget, isInPage: () => boolean): void {
  const completeInNode: AsyncCompleter = repl.completer.bind(repl);

  const completer = (line: string, done: Done): void => {
    const finish: Done = (error, [candidates, start] = [[], line]) => {
      done(error, [candidates.filter((candidate) => printableLine(candidate) === candidate), start]);
    };

    const [, command, rest = ''] = /^\s*\.(\w+)\s+(.*)$/.exec(line) ?? [];
    const completeFrom = (words: readonly string[]): CompleterResult => [
      words.filter((word) => word.startsWith(rest)),
      rest,
    ];

    const known = commandsOf('repl').get(command ?? '');
    const operandType = known && operandOf(known, 'repl')?.[1].type;
    if (command === 'use') finish(null, completeFrom(target.names));
    else if (typeof operandType === 'object') finish(null, completeFrom(operandType));
    else if (command === 'js' || (isInPage() && !/^\s*\./.test(line)))
      void completeInPage(target, line).then((result) => finish(null, result));
    else completeInNode(line, finish);
  };
  Object.assign(repl, { completer });
}

async function completeInPage(target: PromptTarget, line: string): Promise<CompleterResult> {
  const [typed, path = '', start = ''] = PROPERTY_PATH.exec(line) ?? [];
  const [session] = target.sessions;
  if (!typed || !session) return [[], line];

  const source = keysSource(path.replace(/\??\.$/, ''), start);
  // If the path is not defined in the page, or the page does not answer, there are no completions.
  const page = session.with({ timeout: COMPLETION_TIMEOUT });
  const keys: unknown = await page.run(source).catch(() => []);
  const words = (Array.isArray(keys) ? keys : []).filter(
    (key): key is string => typeof key === 'string' && IDENTIFIER.test(key) && key.startsWith(start),
  );
  return [words.sort().map((word) => path + word), typed];
}
