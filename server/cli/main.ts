#!/usr/bin/env node

import { createRequire } from 'node:module';
import { HELP, readArguments } from './arguments.js';
import { EXIT, exit, report } from './exit.js';

/** Runs a command and returns its exit code. Commands are imported on demand, to keep start-up fast. */
async function main(args: string[]): Promise<number> {
  const { command, operand, flags } = readArguments(args);
  if (command === 'serve') return (await import('./serve.js')).serve(operand, flags);
  if (command === 'dashboard') return (await import('./dashboard.js')).serveDashboard(flags);
  if (command === 'mcp') return (await import('./mcp.js')).runMcp(version(), flags);

  if (command === 'help') console.log(HELP);
  else if (command === 'version') console.log(version());
  else return (await import('./remote.js')).runRemoteCommand(command, operand ?? '', flags);
  return EXIT.ok;
}

function version(): string {
  return (createRequire(import.meta.url)('tabwire/package.json') as { version: string }).version;
}

// It is not a failure when the reader closes the pipe early, as `head` does.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE' && error.code !== 'EIO') process.exit(report(error));
});
// An error on stderr cannot be reported. If it were uncaught, each attempt to report it would cause another.
process.stderr.on('error', () => undefined);

await exit(await main(process.argv.slice(2)).catch(report));
