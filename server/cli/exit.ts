import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { TabwireError, hasCode } from '../../shared/errors.js';
import { printableLine } from '../util/printable.js';
import { formatFailure, styleOf } from '../printing/format.js';

/** The exit codes. They are public: users' scripts depend on them. */
export const EXIT = {
  ok: 0,
  /** The user's code threw, in Node or in a tab. */
  failed: 1,
  usage: 2,
  /** The hub could not listen, could not be found, or went away. */
  noHub: 3,
  /** The secret is wrong, or the hub does not accept control connections. */
  refused: 4,
  noTab: 5,
} as const;

/** The file descriptors of the standard streams that were terminals at start-up. */
const TERMINALS = [0, 1, 2].filter((fd) => isatty(fd));

/** An expected failure, which is printed as one line without a stack. */
export class CliError extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Returns a `catch` handler that rethrows a `TabwireError` with this exit code, and other errors unchanged. */
export function failWith(exitCode: number): (error: unknown) => never {
  return (error) => {
    throw error instanceof TabwireError ? new CliError(exitCode, error.message) : error;
  };
}

/** Prints an error, and returns the exit code for it. */
export function report(error: unknown): number {
  if (error instanceof CliError) {
    console.error(`tabwire: ${printableLine(error.message)}`);
    return error.exitCode;
  }
  if (hasCode(error, 'UNSUPPORTED_RUNTIME')) return report(new CliError(EXIT.noHub, error.message));
  console.error(formatFailure(error, styleOf(process.stderr)));
  return EXIT.failed;
}

/** Waits for a signal to stop or for the terminal to close, and resolves to the exit code that shells use for that signal. */
export function stopSignal(): Promise<number> {
  return new Promise((resolve) => {
    // A closing terminal may send SIGHUP twice, through the kernel and through the shell, so this listener stays.
    process.on('SIGHUP', () => resolve(129));
    // A job that its shell has disowned gets no SIGHUP. Only its input ends.
    if (TERMINALS.includes(0))
      for (const event of ['end', 'error'])
        process.stdin.prependListener(event, () => isatty(0) || resolve(129));
    process.once('SIGINT', () => resolve(130));
    process.once('SIGTERM', () => resolve(143));
  });
}

/** Flushes the output and exits, even if the user's script has left timers running. */
export async function exit(code: number): Promise<never> {
  const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((done) => stream.write('', done));
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  // On exit Node restores the mode of each open terminal, and crashes if one has hung up. Close those first.
  for (const fd of TERMINALS) if (!isatty(fd)) closeSync(fd);
  // Respect a `process.exitCode` that the user's script has set.
  process.exit(code === EXIT.ok ? (process.exitCode ?? code) : code);
}
