import { TabwireError } from '../../shared/errors.js';
import { printable } from '../util/printable.js';
import { addPictureCommands } from './picture-commands.js';
import { pageSource } from '../tools/page-code.js';
import { dashboardCommand } from './dashboard-command.js';
import type { Prompt } from './prompt.js';
import { listLogs, listRequests } from './records.js';
import { selectTab, sessionTable } from '../tools/tabs.js';

/** What a command does. It returns the text to print. */
export type Action = (
  argument: string,
  signal: AbortSignal,
) => string | undefined | Promise<string | undefined>;
/** Adds one command to the prompt. */
export type DefineCommand = (keyword: string, help: string, action: Action) => void;

/** Adds the prompt's own commands. Each command's action returns the text to print. */
export function addCommands(prompt: Prompt): void {
  const { hub, repl, screen, target, feed } = prompt;
  const define: DefineCommand = (keyword, help, action) => {
    repl.defineCommand(keyword, {
      help,
      action(argument) {
        repl.clearBufferedCommand();
        prompt.runCommand(async (signal) => action(argument.trim(), signal));
      },
    });
  };

  addPictureCommands(prompt, define);

  define('sessions', 'List the tabs', async () =>
    sessionTable(await hub.findSessions(), hub.debugSession, screen.style.columns),
  );

  define(
    'dashboard',
    'Print the link to a page that shows the tabs, with DevTools',
    dashboardCommand(prompt),
  );

  define('use', 'Pick where calls go: .use <id|label|debug|all>', async (wanted, signal) => {
    if (!wanted) return `Calls go to ${target.description}. Change that with .use <id|label|debug|all>.`;
    try {
      const session = wanted === 'all' ? undefined : await selectTab(hub, wanted);
      if (!signal.aborted) target.choose(session);
      return undefined;
    } catch (error) {
      if (!(error instanceof TabwireError)) throw error;
      prompt.hasFailed = true;
      return printable(error.message);
    }
  });

  define('js', 'Run code in the page: .js <code>', (code, signal) =>
    code ? prompt.runInPage(pageSource(code), signal) : 'Give it code to run, as in: .js document.title',
  );

  define('page', 'Run every line in the page, or in Node again: .page [on|off]', (word) => {
    const on = parseToggle(word, prompt.inPage);
    if (on === undefined) return 'Use .page, .page on or .page off.';
    prompt.inPage = on;
    return on ? 'Lines now run in the page. Type .page again to go back to Node.' : 'Lines now run in Node.';
  });

  define('logs', 'List what the page has logged and thrown: .logs [text]', (text) => listLogs(prompt, text));
  define('network', "List the page's requests: .network [text]", (text) => listRequests(prompt, text));

  define('console', "Show the tabs' logs and uncaught errors: .console [on|off]", async (word) => {
    const on = parseToggle(word, feed.showsConsole);
    if (on === undefined) return 'Use .console on or .console off.';
    feed.showsConsole = on;
    if (!on) return "The tabs' logs and uncaught errors are hidden.";

    const all = await hub.findSessions();
    return all.length > hub.sessions().length
      ? `Logs and uncaught errors are shown for this node's tabs only. "tabwire attach" shows the whole cluster's.`
      : "The tabs' logs and uncaught errors are shown.";
  });
}

/** Parses `on` or `off`. An empty argument toggles the setting, and anything else returns `undefined`. */
function parseToggle(word: string, isOn: boolean): boolean | undefined {
  if (word === 'on' || word === 'off') return word === 'on';
  return word ? undefined : !isOn;
}
