// Runs the commands of the table as the prompt's dot commands.

import { TabwireError } from '../../shared/errors.js';
import { isTabCommand, type AnyValues, type TabCommand } from '../commands/command.js';
import { COMMANDS, commandsOf, handlerOf, type Handlers } from '../commands/table.js';
import { formatOutput, runInEach } from '../commands/terminal.js';
import type { Dashboard } from '../dashboard/dashboard.js';
import { isProblem } from '../records/describe.js';
import { pageSource } from '../code/page-code.js';
import { selectTab } from '../commands/select-tabs.js';
import { sessionTable } from '../printing/tabs.js';
import { printable } from '../util/printable.js';
import { helpLine, readLine } from './arguments.js';
import type { Prompt } from './prompt.js';
import { listRecords } from './records.js';

/** The text that a command prints, if any. */
type Printed = string | undefined | Promise<string | undefined>;

/** Adds the dot commands. */
export function addCommands(prompt: Prompt): void {
  const { repl } = prompt;
  const handlers = createHandlers(prompt);

  for (const [keyword, command] of commandsOf('repl')) {
    const run = async (line: string, signal: AbortSignal): Promise<string | undefined> => {
      let args: AnyValues | undefined;
      try {
        args = readLine(keyword, command, line);
        if (isTabCommand(command)) return await runInTarget(prompt, command, args, signal);
        return await handlerOf(command, handlers)(args, signal);
      } catch (error) {
        // A failure of the user's code is printed in full, and becomes `_error`. Of our own, the message is enough.
        const isFromCode = args !== undefined && command === COMMANDS.evaluate;
        if (!(error instanceof TabwireError) || isFromCode || signal.aborted) throw error;
        prompt.hasFailed = true;
        return printable(error.message);
      }
    };
    repl.defineCommand(keyword, {
      help: helpLine(keyword, command),
      action(line) {
        repl.clearBufferedCommand();
        prompt.runCommand((signal) => run(line, signal));
      },
    });
  }
}

async function runInTarget(
  prompt: Prompt,
  command: TabCommand,
  args: AnyValues,
  signal: AbortSignal,
): Promise<string> {
  const { screen, target } = prompt;
  if (!target.sessions.length)
    throw new TabwireError('NO_SESSION', target.isOneTab ? 'That tab is away.' : 'No tab is connected.');

  const say = (text: string): void => screen.print(text);
  const outcomes = await runInEach(command, target.sessions, args, { frontEnd: 'repl', signal, say });
  for (const outcome of outcomes) {
    if (outcome.status === 'rejected') prompt.hasFailed = true;
    else if (outcome.value.element) prompt.setLastResult(outcome.value.element);
  }
  return outcomes.map((outcome) => formatOutput(outcome, outcomes.length > 1, screen.style)).join('\n');
}

function createHandlers(prompt: Prompt): Handlers<'repl', AbortSignal, Printed> {
  const { hub, repl, screen, target, feed } = prompt;
  // The dashboard is loaded and started on first use, and stops with the prompt.
  let dashboard: Promise<Dashboard> | undefined;
  repl.once('exit', () => void dashboard?.then((started) => started.close()).catch(() => undefined));

  return {
    async dashboard() {
      dashboard ??= import('../dashboard/dashboard.js').then(({ HubSource, startDashboard }) =>
        startDashboard(new HubSource(hub)),
      );
      return `Open the dashboard at ${(await dashboard).link}`;
    },

    tabs: async () => sessionTable(await hub.findSessions(), hub.debugSession, screen.style.columns),

    async use({ target: wanted }, signal) {
      if (!wanted) return `Calls go to ${target.description}. Change that with .use <id|label|debug|all>.`;
      const session = wanted === 'all' ? undefined : await selectTab(hub, wanted);
      if (!signal.aborted) target.choose(session);
      return undefined;
    },

    page({ state }) {
      prompt.inPage = state ? state === 'on' : !prompt.inPage;
      return prompt.inPage
        ? 'Lines now run in the page. Type .page again to go back to Node.'
        : 'Lines now run in Node.';
    },

    async console({ state }) {
      feed.showsConsole = state ? state === 'on' : !feed.showsConsole;
      if (!feed.showsConsole) return "The tabs' logs and uncaught errors are hidden.";

      const all = await hub.findSessions();
      return all.length > hub.sessions().length
        ? `Logs and uncaught errors are shown for this node's tabs only. "tabwire attach" shows the whole cluster's.`
        : "The tabs' logs and uncaught errors are shown.";
    },

    // Like a browser's console, this leaves out the requests that succeeded, unless they are asked for.
    records: (query) =>
      listRecords(
        prompt,
        'logs',
        query,
        (record) => record.type !== 'request' || isProblem(record) || !!query.type,
      ),
    network: (query) => listRecords(prompt, 'requests', query, ({ type }) => type === 'request'),
    evaluate: ({ code }, signal) => prompt.runInPage(pageSource(code), signal),
  };
}
