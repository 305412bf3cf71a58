// Runs a tab command for the CLI or the prompt, where it may go to several tabs at once.

import { format, parse, resolve } from 'node:path';
import { TabwireError } from '../../shared/errors.js';
import { formatFailure, labelled, type Style } from '../printing/format.js';
import { tabName } from '../printing/tabs.js';
import type { Outcome, Session } from '../types/sessions.js';
import { printable } from '../util/printable.js';
import type { AnyValues, Context, Output, TabCommand } from './command.js';
import { preferPages } from './select-tabs.js';

/** Runs a command in the tab of each session. With several tabs, the name of each file ends in its session's id. */
export async function runInEach(
  command: TabCommand,
  chosen: Session[],
  args: AnyValues,
  context: Pick<Context, 'frontEnd' | 'signal' | 'say'>,
): Promise<Outcome<Output>[]> {
  const sessions = command.needsOneTab ? preferPages(chosen) : chosen;
  if (command.needsOneTab && sessions.length > 1) {
    const way = context.frontEnd === 'cli' ? '--session' : '.use';
    throw new TabwireError('AMBIGUOUS', `This works on one tab. Choose it with ${way} <id|label>.`);
  }

  const defaultName = `tabwire-${timestamp()}`;
  const runIn = async (session: Session): Promise<Outcome<Output>> => {
    const pathFor = (file: string | undefined, extension: string): string => {
      const path = resolve(file?.length ? file : `${defaultName}.${extension}`);
      const { dir, name, ext } = parse(path);
      return sessions.length > 1
        ? format({ dir, name: `${name}-${encodeURIComponent(session.id)}`, ext })
        : path;
    };
    try {
      const output = await command.run(session.tab, args, { ...context, maxLength: Infinity, pathFor });
      return { session, status: 'fulfilled', value: output ?? { message: 'Done.' } };
    } catch (reason) {
      return { session, status: 'rejected', reason };
    }
  };
  return Promise.all(sessions.map(runIn));
}

/** An output as plain text, which is not escaped yet. */
export function textOf({ message, text }: Output): string {
  return [message, text].filter(Boolean).join('\n');
}

/** Formats one tab's output or error. `isLabelled` puts the tab's name before each line. */
export function formatOutput(outcome: Outcome<Output>, isLabelled: boolean, style: Style): string {
  const text =
    outcome.status === 'fulfilled' ? printable(textOf(outcome.value)) : formatProblem(outcome.reason, style);
  return isLabelled ? labelled(tabName(outcome.session), text, style) : text;
}

/** One of our own errors says all in its message. */
function formatProblem(error: unknown, style: Style): string {
  return error instanceof TabwireError ? printable(error.message) : formatFailure(error, style);
}

/** The local time, as in `2031-05-06-142530`. */
function timestamp(): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '');
}
