import { parseArgs } from 'node:util';
import { CliError, EXIT } from './exit.js';

/** What `--help` prints. */
export const HELP = `Drive live browser tabs from a prompt.

Usage:
  tabwire [script]        Start a hub and a prompt. The script's default export
                          gets the hub, and its other exports are in scope.
  tabwire attach          Open a prompt on a hub that is running.
  tabwire dashboard       Print the link to a page that shows its tabs, with DevTools.
  tabwire ls              List its tabs.
  tabwire eval <js>       Run code in its tabs. With "-" the code is read from stdin.
  tabwire logs            Print their logs, errors and requests. --follow keeps printing.
  tabwire run <script>    Call a script's default export with it.
  tabwire snapshot        Print its tabs' accessibility trees.
  tabwire screenshot [file]
                          Save their pictures as PNG. --full-page takes the whole page.
  tabwire mcp             Serve its tabs to a coding agent, over the Model Context
                          Protocol on stdio. It starts a hub if none is running.

Starting a hub:
  --port <number>         Default: 7500. With 0 the system picks one.
  --host <address>        Default: 127.0.0.1. With 0.0.0.0 a phone can join, by a QR code.
  --token <secret>        The token that pages need, also in TABWIRE_TOKEN. With one of your
                          own, they come back after a restart. Default: a new one each time.
  --watch                 Load the script again when it is saved.
  --open                  Open the hub's page in the browser (also for dashboard).
  --no-record             Keep no logs, errors or requests, and leave pages untouched.
  --page                  Start with lines running in the page (also for attach).

Using a hub that is running:
  --url <url>             Which hub, if there are several or tabwire did not start it.
  --session <which>       Which tabs: an id, a label or "debug". Default: all.
  --json                  Print JSON (not for attach).
  TABWIRE_SECRET          The control secret of a hub that tabwire did not start.

  -h, --help              Print this.
  -v, --version           Print the version.

Exit codes:
  0 done   1 the code threw   2 wrong usage or no such script
  3 no hub, or cannot listen   4 wrong secret   5 no matching tab`;

/** Every flag, in the format of `parseArgs`. */
export const OPTIONS = {
  port: { type: 'string' },
  host: { type: 'string' },
  token: { type: 'string' },
  watch: { type: 'boolean' },
  open: { type: 'boolean' },
  page: { type: 'boolean' },
  'no-record': { type: 'boolean' },
  follow: { type: 'boolean', short: 'f' },
  url: { type: 'string' },
  session: { type: 'string' },
  json: { type: 'boolean' },
  'full-page': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** For each command, the flags that it accepts and a description of the operand that it requires, if any. */
export const COMMANDS = {
  serve: { flags: ['port', 'host', 'token', 'watch', 'open', 'page', 'no-record'], needs: undefined },
  attach: { flags: ['url', 'session', 'page'], needs: undefined },
  dashboard: { flags: ['url', 'open'], needs: undefined },
  mcp: { flags: ['url', 'port', 'host', 'token'], needs: undefined },
  ls: { flags: ['url', 'session', 'json'], needs: undefined },
  eval: { flags: ['url', 'session', 'json'], needs: 'code, as in: tabwire eval document.title' },
  logs: { flags: ['url', 'session', 'json', 'follow'], needs: undefined },
  run: { flags: ['url', 'session', 'json'], needs: 'a script, as in: tabwire run job.ts' },
  snapshot: { flags: ['url', 'session', 'json'], needs: undefined },
  screenshot: { flags: ['url', 'session', 'json', 'full-page'], needs: undefined },
};

/** The flags that were given. */
export type Flags = {
  [K in keyof typeof OPTIONS]?: (typeof OPTIONS)[K]['type'] extends 'string' ? string : boolean;
};

/** A command line that has been parsed and validated. */
export interface Invocation {
  command: keyof typeof COMMANDS | 'help' | 'version';
  /** The path of the script or the screenshot, or the code for `eval`. */
  operand?: string | undefined;
  flags: Flags;
}

/** Parses the command line. Throws a `CliError` that says what is wrong with it. */
export function readArguments(args: string[]): Invocation {
  // Strict mode is off because Node's own error messages span several lines. The same checks are made below.
  const { values, positionals, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const flags = values as Flags;
  if (flags.help) return { command: 'help', flags };
  if (flags.version) return { command: 'version', flags };

  const [first = ''] = positionals;
  const command =
    first !== 'serve' && Object.hasOwn(COMMANDS, first) ? (first as keyof typeof COMMANDS) : 'serve';
  const { flags: allowed, needs } = COMMANDS[command];
  const commandName = command === 'serve' ? 'starting a hub' : `"tabwire ${command}"`;

  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue } = token;
    if (!Object.hasOwn(OPTIONS, token.name)) throw usageError(`There is no option ${rawName}.`);
    if (!allowed.includes(token.name)) throw usageError(`${rawName} is not for ${commandName}.`);

    const takesValue = OPTIONS[token.name as keyof Flags].type === 'string';
    const hasValue = Boolean(value) && (inlineValue === true || !value?.startsWith('--'));
    if (takesValue && !hasValue) throw usageError(`${rawName} needs a value.`);
    if (!takesValue && value !== undefined) throw usageError(`${rawName} takes no value.`);
  }

  const operands = positionals.slice(command === 'serve' ? 0 : 1);
  const extra = operands[command === 'serve' || command === 'screenshot' || needs ? 1 : 0];
  const hint = command === 'eval' ? ' Put the code in quotes.' : '';
  if (extra !== undefined) throw usageError(`"${extra}" is one argument too many.${hint}`);
  if (needs && !operands[0]) throw usageError(`${commandName} needs ${needs}.`);
  if (flags.watch && !operands[0]) throw usageError('--watch needs a script to watch.');
  if (flags.port !== undefined && !(/^\d+$/.test(flags.port) && Number(flags.port) <= 65535))
    throw usageError(`--port takes a number from 0 to 65535, not "${flags.port}".`);

  return { command, operand: operands[0], flags };
}

function usageError(problem: string): CliError {
  return new CliError(EXIT.usage, `${problem} See tabwire --help.`);
}
