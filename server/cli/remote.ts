// The commands that connect to a running hub: attach, ls, eval, run, snapshot and screenshot.

import { text } from 'node:stream/consumers';
import { withSession } from '../api.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import type { CallOptions } from '../types/functions.js';
import type { RemoteHub } from '../hub/types.js';
import { printable } from '../util/printable.js';
import { formatFailure, formatOutcomes, formatValue, styleOf, type Style } from '../tools/format.js';
import { overlay } from '../tools/overlay.js';
import { fetchPreviews, resultOf } from '../tools/previews.js';
import { createPrompt } from '../repl/repl.js';
import { selectTab, selectTabs, sessionTable, type Selection } from '../tools/tabs.js';
import { matches } from '../sessions/filter.js';
import type { Outcome, Session, SessionFilter } from '../types/sessions.js';
import { parseSource } from '../code/parse.js';
import type { Flags } from './arguments.js';
import { CliError, EXIT, failWith, report, stopSignal } from './exit.js';
import { connectToHub } from './find-hub.js';
import { outcomeSummary, sessionSummary, toJson, jsonSizeError, rejectIfTooLarge } from '../tools/json.js';
import { ScriptLoader, findScript } from './loader.js';
import { logs } from './logs.js';
import { takePictures } from './pictures.js';

/** How many milliseconds `run` waits, before it exits, for the tabs to receive what the script has sent. */
const FLUSH_TIMEOUT = 5000;

type Command = (hub: RemoteHub) => Promise<number>;

/** Runs one of these commands, and returns the exit code. */
export async function runRemoteCommand(
  command: 'attach' | 'logs' | 'ls' | 'eval' | 'run' | 'snapshot' | 'screenshot',
  operand: string,
  flags: Flags,
): Promise<number> {
  const execute = await prepare(command, operand, flags);
  const hub = await connectToHub(flags.url);

  // A script may close the hub itself when it is done, which is not a lost connection.
  let isClosing = false;
  const close = (): Promise<void> => {
    isClosing = true;
    return hub.close();
  };
  const disconnected = new Promise<never>((_, reject) => {
    void hub.closed.then(() => {
      if (!isClosing || command === 'attach')
        reject(new CliError(EXIT.noHub, `The hub at ${hub.url} has gone away.`));
    });
  });
  const crashed = new Promise<number>((resolve) => {
    process.on('uncaughtException', (error) => {
      const exitCode = report(error);
      if (command !== 'attach' || !process.stdin.isTTY) resolve(exitCode);
    });
  });
  // Closing the connection here would only log each pending call. The hub notices the exit and tells the tabs.
  return Promise.race([disconnected, crashed, execute(overlay(hub, { close })), stopSignal()]);
}

/** Validates the operand, so that a mistake in it is reported even without a hub, and returns the command to run. */
async function prepare(command: string, operand: string, flags: Flags): Promise<Command> {
  if (command === 'attach') return (hub) => attach(hub, flags);
  if (command === 'ls') return (hub) => list(hub, flags);
  if (command === 'logs') return (hub) => logs(hub, () => select(hub, flags), flags);
  if (command === 'snapshot' || command === 'screenshot')
    return async (hub) => takePictures(command, operand, (await select(hub, flags)).sessions, flags);
  if (command === 'run') {
    const file = findScript(operand);
    return (hub) => run(hub, file, flags);
  }

  const code = operand === '-' ? await text(process.stdin) : operand;
  try {
    parseSource(code);
  } catch (error) {
    failWith(EXIT.failed)(error);
  }
  return (hub) => runInTabs(hub, code, flags);
}

async function attach(hub: RemoteHub, flags: Flags): Promise<number> {
  const chosen = await (flags.session === undefined || flags.session === 'all'
    ? undefined
    : selectTab(hub, flags.session).catch(failWith(EXIT.noTab)));

  const prompt = createPrompt(hub, {});
  const { repl, screen, target } = prompt;
  prompt.inPage = flags.page === true;
  const hint = 'Type .sessions for its tabs, .page to work in them, .help for more.';
  if (repl.terminal) screen.print(`Attached to ${hub.url}. ${hint}`);
  target.choose(chosen);
  prompt.show();

  void hub.closed.then(() => prompt.close());
  await new Promise((resolve) => repl.once('exit', resolve));
  return !repl.terminal && prompt.hasFailed ? EXIT.failed : EXIT.ok;
}

async function list(hub: RemoteHub, flags: Flags): Promise<number> {
  const { sessions } = await select(hub, flags);
  const columns = process.stdout.isTTY ? styleOf(process.stdout).columns : Infinity;
  if (flags.json) console.log(toJson(sessions.map((session) => sessionSummary(session, hub.debugSession))));
  else console.log(sessionTable(sessions, hub.debugSession, columns));
  return EXIT.ok;
}

async function runInTabs(hub: RemoteHub, fn: unknown, flags: Flags): Promise<number> {
  const { filter } = await select(hub, flags);
  const settled = await hub.where(filter).allSettled(fn as string);
  const outcomes = flags.json ? settled.map(rejectIfTooLarge) : settled;
  const [first] = outcomes;
  if (!first) {
    const problem = flags.session ? 'That tab is away at the moment.' : 'No tab is connected.';
    throw new CliError(EXIT.noTab, `${problem} Nothing ran.`);
  }

  const previews = await fetchPreviews(outcomes.map(resultOf));
  const style = { ...styleOf(process.stdout), previews };
  const errorStyle = { ...styleOf(process.stderr), previews };
  if (flags.json) console.log(toJson(outcomes.map((outcome) => summaryWithPreview(outcome, style))));
  else if (outcomes.length > 1) {
    for (const outcome of outcomes) {
      if (outcome.status === 'fulfilled') console.log(formatOutcomes([outcome], style));
      else console.error(formatOutcomes([outcome], errorStyle));
    }
  } else if (first.status === 'fulfilled') printValue(first.value, style);
  else console.error(formatFailure(first.reason, errorStyle));
  return outcomes.every(({ status }) => status === 'fulfilled') ? EXIT.ok : EXIT.failed;
}

async function run(hub: RemoteHub, file: string, flags: Flags): Promise<number> {
  const { filter, sessions } = await select(hub, flags);
  const { main } = await new ScriptLoader(file).load();
  if (!main)
    throw new CliError(EXIT.usage, `${file} needs a default export, as in: export default (hub) => …`);
  if (markOf(main) instanceof BrowserDefinition) return runInTabs(hub, main, flags);

  const isRestricted = Object.keys(filter).length > 0;
  const start = (): unknown => main(isRestricted ? restrictedTo(hub, filter) : hub);
  const only = isRestricted && sessions.length === 1 ? sessions[0] : undefined;
  const result = await (only ? withSession(only, start) : start());
  // Calls start in order, so when this empty call returns, everything that the script sent has started.
  const target = hub.where(filter).with({ timeout: FLUSH_TIMEOUT });
  await target.allSettled('0').catch(() => undefined);

  const problem = flags.json && jsonSizeError(result);
  if (problem) throw new CliError(EXIT.failed, problem.message);
  if (flags.json) console.log(toJson(result));
  else if (result !== undefined)
    printValue(result, { ...styleOf(process.stdout), previews: await fetchPreviews([result]) });
  return EXIT.ok;
}

async function select(hub: RemoteHub, { session = 'all' }: Flags): Promise<Selection> {
  if (session === 'all') return { filter: {}, sessions: await hub.findSessions() };
  return selectTabs(hub, session).catch(failWith(EXIT.noTab));
}

/** Returns the view of the hub that a script gets with `--session`. It finds and calls only the chosen tabs. */
function restrictedTo(hub: RemoteHub, chosen: SessionFilter): RemoteHub {
  const target = hub.where(chosen);
  const isChosen = (session: Session): boolean => matches(session, chosen);
  const findSessions = async (filter?: SessionFilter): Promise<Session[]> =>
    (await hub.findSessions(filter)).filter(isChosen);
  return overlay(hub, {
    all: target.all,
    allSettled: target.allSettled,
    send: target.send,
    where: target.where.bind(target),
    with: target.with.bind(target),
    sessions: () => hub.sessions().filter(isChosen),
    findSessions,
    findSession: async (id: string) => (await findSessions({ id }))[0],
    waitForSession: (filter?: SessionFilter, options?: CallOptions) =>
      hub.waitForSession({ ...chosen, ...filter }, options),
  });
}

/** Prints a result. A string is printed without quotes, so that `$(tabwire eval …)` is useful in a shell. */
function printValue(value: unknown, style: Style): void {
  console.log(typeof value === 'string' ? printable(value) : formatValue(value, style));
}

/** Adds the value as the prompt prints it, since JSON has only a short name for an object that stays in the page. */
function summaryWithPreview(outcome: Outcome, { previews }: Style): object {
  const summary = outcomeSummary(outcome);
  if (outcome.status === 'rejected') return summary;
  return { ...summary, preview: formatValue(outcome.value, { colors: false, columns: Infinity, previews }) };
}
