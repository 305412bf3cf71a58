// Node's own history file is rewritten whole by each REPL, so a hub and an attached prompt would lose each
// other's lines. This one is appended to.

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { REPLServer } from 'node:repl';
import { privateFolder } from './private-folder.js';

/** How many lines the up arrow reaches. */
export const HISTORY_SIZE = 1000;

/** Loads the earlier lines, and keeps each new one. `warn` is told once if that fails. */
export function keepHistory(repl: REPLServer, warn: (message: string) => void): void {
  if (!repl.terminal || process.env.NODE_REPL_HISTORY?.trim() === '') return;

  let file: string;
  let previous = '';
  const giveUp = (error: unknown): void => {
    repl.off('line', keep);
    warn(`The history is not kept: ${(error as Error).message}`);
  };
  const keep = (line: string): void => {
    // Newer Nodes give all the lines of an unfinished input again with each further one.
    const fresh = line.startsWith(`${previous}\n`) ? line.slice(previous.length + 1) : line;
    try {
      if (fresh.trim() && line !== previous) appendFileSync(file, `${fresh}\n`, { mode: 0o600 });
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
    repl.prependListener('line', keep);
  } catch (error) {
    giveUp(error);
  }
}
