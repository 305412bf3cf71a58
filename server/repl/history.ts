// Node's REPL rewrites its whole history file, so two prompts that are open at once would lose each other's lines. This
// module appends to its file instead.

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { REPLServer } from 'node:repl';
import { privateFolder } from '../util/private-folder.js';

/** How many lines the up arrow reaches. */
export const HISTORY_SIZE = 1000;

/** Loads the saved history, and saves each new line. If that fails, `warn` is called once. */
export function keepHistory(repl: REPLServer, warn: (message: string) => void): void {
  if (!repl.terminal || process.env.NODE_REPL_HISTORY?.trim() === '') return;

  let file: string;
  let previous = '';
  const giveUp = (error: unknown): void => {
    repl.off('line', saveLine);
    warn(`The history is not kept: ${(error as Error).message}`);
  };
  const saveLine = (line: string): void => {
    // In multi-line input, newer versions of Node repeat the earlier lines with each new one.
    const added = line.startsWith(`${previous}\n`) ? line.slice(previous.length + 1) : line;
    try {
      if (added.trim() && line !== previous) appendFileSync(file, `${added}\n`, { mode: 0o600 });
    } catch (error) {
      giveUp(error);
    }
    previous = line;
  };

  try {
    file = join(privateFolder(), 'history');
    appendFileSync(file, '', { mode: 0o600 });
    const all = readFileSync(file, 'utf8').split('\n').filter(Boolean);
    const recent = all.slice(-HISTORY_SIZE);
    if (all.length > 2 * HISTORY_SIZE) writeFileSync(file, `${recent.join('\n')}\n`);
    (repl as REPLServer & { history: string[] }).history.push(...recent.reverse());
    repl.prependListener('line', saveLine);
  } catch (error) {
    giveUp(error);
  }
}
