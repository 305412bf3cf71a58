import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { TabwireError } from '../../shared/errors.js';
import { printableLine } from '../util/printable.js';
import { formatFailure, styleOf } from '../repl/format.js';

/** The exit codes. Scripts depend on them. */
export const EXIT = {
  ok: 0,
  /** The user's code threw, in Node or in a tab. */
  failed: 1,
  usage: 2,
  /** The hub could not listen, could not be found, or went away. */
  noHub: 3,
  /** The secret is wrong, or the hub lets no other process in. */
  refused: 4,
  noTab: 5,
} as const;

/** The standard streams that were terminals at the start. */
const TERMINALS = [0, 1, 2].filter((fd) => isatty(fd));

/** A failure that one line explains. */
export class CliError extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Gives a failure of tabwire's own an exit code. Any other is passed on as it is. */
export function failWith(exitCode: number): (error: unknown) => never {
  return (error) => {
    throw error instanceof TabwireError ? new CliError(exitCode, error.message) : error;
  };
}

/** Prints a failure, and gives the exit code for it. */
export function report(error: unknown): number {
  if (error instanceof CliError) {
    console.error(`tabwire: ${printableLine(error.message)}`);
    return error.exitCode;
  }
  console.error(formatFailure(error, styleOf(process.stderr)));
  return EXIT.failed;
}

/** Resolves when the process is told to stop, to the exit code that shells have for that signal. */
export function stopSignal(): Promise<number> {
  return new Promise((resolve) => {
    // A closing terminal may send it twice, through the kernel and through the shell.
    process.on('SIGHUP', () => resolve(129));
    process.once('SIGINT', () => resolve(130));
    process.once('SIGTERM', () => resolve(143));
  });
}

/** Ends the process, whatever timers a script has left, once a slow reader has all of the output. */
export async function exit(code: number): Promise<never> {
  const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((done) => stream.write('', done));
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  // On its way out Node restores each terminal that is still open, and crashes if one has hung up.
  for (const fd of TERMINALS) if (!isatty(fd)) closeSync(fd);
  // A script may have set a code of its own, as it would under Node.
  process.exit(code === EXIT.ok ? (process.exitCode ?? code) : code);
}
