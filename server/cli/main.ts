#!/usr/bin/env node

import { createRequire } from 'node:module';
import { HELP, readArguments } from './arguments.js';
import { EXIT, exit, report } from './exit.js';

/** Gives the exit code. Each command loads only what it needs. */
async function main(args: string[]): Promise<number> {
  const { command, operand, flags } = readArguments(args);
  if (command === 'serve') return (await import('./serve.js')).serve(operand, flags);

  if (command === 'help') console.log(HELP);
  else if (command === 'version')
    console.log((createRequire(import.meta.url)('tabwire/package.json') as { version: string }).version);
  else return (await import('./remote.js')).driveRemote(command, operand ?? '', flags);
  return EXIT.ok;
}

// A reader that has had enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE' && error.code !== 'EIO') process.exit(report(error));
});
// There is nowhere to report this. Left uncaught, each report would cause the next, as when the terminal is closed.
process.stderr.on('error', () => undefined);

await exit(await main(process.argv.slice(2)).catch(report));
