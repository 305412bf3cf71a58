// The commands `tabwire snapshot` and `tabwire screenshot`.

import { styleOf } from '../tools/format.js';
import { outcomeSummary, toJson } from '../tools/json.js';
import { formatText, screenshotTabs, snapshotTabs } from '../tools/pictures.js';
import type { Session } from '../types/sessions.js';
import type { Flags } from './arguments.js';
import { CliError, EXIT } from './exit.js';

/** Prints each connected tab's snapshot, or saves its screenshot and prints the path. Returns the exit code. */
export async function takePictures(
  command: 'snapshot' | 'screenshot',
  file: string,
  chosen: Session[],
  flags: Flags,
): Promise<number> {
  const sessions = chosen.filter(({ connected }) => connected);
  if (!sessions.length)
    throw new CliError(
      EXIT.noTab,
      chosen.length === 1 ? 'That tab is away at the moment.' : 'No tab is connected.',
    );

  const outcomes = await (command === 'snapshot'
    ? snapshotTabs(sessions)
    : screenshotTabs(sessions, { path: file || undefined, fullPage: flags['full-page'] }));

  if (flags.json) console.log(toJson(outcomes.map(outcomeSummary)));
  else {
    for (const outcome of outcomes) {
      const stream = outcome.status === 'fulfilled' ? process.stdout : process.stderr;
      stream.write(`${formatText(outcome, outcomes.length > 1, styleOf(stream))}\n`);
    }
  }
  return outcomes.every(({ status }) => status === 'fulfilled') ? EXIT.ok : EXIT.failed;
}
