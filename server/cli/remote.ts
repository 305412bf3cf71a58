// Runs commands on a hub of another process.

import type { AnyValues, TabCommand, Values } from '../commands/command.js';
import type { IN_TABS } from '../commands/options.js';
import type { Args } from '../commands/table.js';
import { formatOutput, runInEach, textOf } from '../commands/terminal.js';
import type { RemoteHub } from '../hub/types.js';
import { styleOf } from '../printing/format.js';
import { outcomeSummary, sessionSummary, toJson } from '../printing/json.js';
import { overlay } from '../util/overlay.js';
import { selectTabs, type Selection } from '../commands/select-tabs.js';
import { sessionTable } from '../printing/tabs.js';
import { CliError, EXIT, failWith, report, stopSignal } from './exit.js';
import { connectToHub } from './find-hub.js';

/** The flags that choose a hub, its tabs and the format. */
export type HubFlags = Values<typeof IN_TABS>;

/** Connects to the hub and does `work`. Returns its exit code, unless a lost hub, a crash or a signal comes first. */
export async function withHub(
  flags: HubFlags,
  work: (hub: RemoteHub) => Promise<number>,
  { isPrompt = false } = {},
): Promise<number> {
  const hub = await connectToHub(flags.hubUrl);

  // A script may close the hub itself when it is done, which is not a lost connection.
  let isClosing = false;
  const close = (): Promise<void> => {
    isClosing = true;
    return hub.close();
  };
  const disconnected = new Promise<never>((_, reject) => {
    void hub.closed.then(() => {
      if (!isClosing || isPrompt) reject(new CliError(EXIT.noHub, `The hub at ${hub.url} has gone away.`));
    });
  });
  const crashed = new Promise<number>((resolve) => {
    process.on('uncaughtException', (error) => {
      const exitCode = report(error);
      if (!isPrompt || !process.stdin.isTTY) resolve(exitCode);
    });
  });
  // Closing the connection here would only log each pending call. The hub notices the exit and tells the tabs.
  return Promise.race([disconnected, crashed, work(overlay(hub, { close })), stopSignal()]);
}

/** The tabs that `--session` names. */
export async function select(hub: RemoteHub, { session = 'all' }: HubFlags): Promise<Selection> {
  if (session === 'all') return { filter: {}, sessions: await hub.findSessions() };
  return selectTabs(hub, session).catch(failWith(EXIT.noTab));
}

/** Runs a command of the table in each selected tab that is connected, and prints the outputs. */
export function runTabCommand(command: TabCommand, args: AnyValues & HubFlags): Promise<number> {
  return withHub(args, async (hub) => {
    const chosen = (await select(hub, args)).sessions;
    const sessions = chosen.filter(({ connected }) => connected);
    const problem = chosen.length === 1 ? 'That tab is away at the moment.' : 'No tab is connected.';
    if (!sessions.length) throw new CliError(EXIT.noTab, problem);

    const context = { frontEnd: 'cli', say: console.error } as const;
    const outcomes = await runInEach(command, sessions, args, context).catch(failWith(EXIT.usage));
    if (args.json) {
      const texts = outcomes.map((each) => ('value' in each ? { ...each, value: textOf(each.value) } : each));
      console.log(toJson(texts.map(outcomeSummary)));
    } else {
      for (const outcome of outcomes) {
        const stream = outcome.status === 'fulfilled' ? process.stdout : process.stderr;
        stream.write(`${formatOutput(outcome, outcomes.length > 1, styleOf(stream))}\n`);
      }
    }
    return outcomes.every(({ status }) => status === 'fulfilled') ? EXIT.ok : EXIT.failed;
  });
}

/** The command `tabwire ls`. */
export function list(flags: Args<'tabs'>): Promise<number> {
  return withHub(flags, async (hub) => {
    const { sessions } = await select(hub, flags);
    const columns = process.stdout.isTTY ? styleOf(process.stdout).columns : Infinity;
    if (flags.json) console.log(toJson(sessions.map((session) => sessionSummary(session, hub.debugSession))));
    else console.log(sessionTable(sessions, hub.debugSession, columns));
    return EXIT.ok;
  });
}
