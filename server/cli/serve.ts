// `tabwire [script]`: a hub, and a prompt on it.

import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { PassThrough } from 'node:stream';
import { isLoopback } from '../http/admission.js';
import type { Hub } from '../hub/types.js';
import { createHub } from '../hub/local-hub.js';
import { printableLine } from '../util/printable.js';
import { styleOf } from '../repl/format.js';
import { createPrompt } from '../repl/repl.js';
import type { Flags } from './arguments.js';
import { banner, networkUrls, pageUrl, type Listening } from './banner.js';
import { EXIT, failWith, report, stopSignal } from './exit.js';
import { HostedScript } from './hosted-script.js';
import { announceHub } from './hub-files.js';
import { ScriptLoader, findScript } from './loader.js';
import { admitLocalPages } from './local-pages.js';
import { openInBrowser } from './open.js';
import { Watcher } from './watcher.js';

const HINT = 'Type .page to work in the page, .console on for its logs, .help for more.';

/** Serves until the prompt is left or a signal comes, and gives the exit code. */
export async function serve(scriptPath: string | undefined, flags: Flags): Promise<number> {
  const file = scriptPath === undefined ? undefined : findScript(scriptPath);
  const host = flags.host ?? '127.0.0.1';
  const token = randomBytes(16).toString('hex');
  const secret = randomBytes(32).toString('hex');
  const hub = createHub({ token, control: { secret }, exposeErrors: isLoopback(host) });
  if (isLoopback(host)) admitLocalPages(hub, token);

  let stop!: (exitCode: number) => void;
  const stopped = new Promise<number>((resolve) => (stop = resolve));
  // Somebody is there to mend a fault, or else whatever started this process has to hear of it.
  const failed = (error: unknown): void => {
    const exitCode = report(error);
    if (!process.stdin.isTTY && !flags.watch) stop(exitCode);
  };
  process.on('uncaughtException', failed);

  const script = file === undefined ? undefined : await hostScript(hub, file, flags, failed);
  const port = flags.port === undefined ? undefined : Number(flags.port);
  const listening = { url: await hub.listen({ port, host }).catch(failWith(EXIT.noHub)), host, token };
  void stopSignal().then(() => stop(EXIT.ok));
  announce(listening, secret);
  console.log(banner(listening, styleOf(process.stdout)));
  if (flags.open) openInBrowser(pageUrl(listening));

  // The end of a pipe is not the end of the hub, which may have been started with no input at all.
  const input = process.stdin.isTTY ? process.stdin : process.stdin.pipe(new PassThrough(), { end: false });
  if (process.stdin.isTTY) console.log(flags.page ? 'Lines run in the page. Type .help for more.' : HINT);
  const prompt = createPrompt(hub, { input });
  script?.exportTo(prompt);
  prompt.inPage = flags.page === true;
  prompt.repl.once('exit', () => stop(EXIT.ok));
  prompt.show();

  const exitCode = await stopped;
  prompt.close();
  await hub.close();
  return exitCode;
}

/** Loads the script before the hub listens, so that it can add routes, and no tab misses its boot hooks. */
async function hostScript(
  hub: Hub,
  file: string,
  flags: Flags,
  failed: (error: unknown) => void,
): Promise<HostedScript> {
  const loader = new ScriptLoader(file);
  const script = new HostedScript(hub, loader, failed);
  if (!flags.watch) {
    await script.load();
    return script;
  }

  const shown = printableLine(basename(file));
  const reload = async (): Promise<void> => {
    try {
      await script.load();
      watcher.update();
      console.log(
        `Reloaded ${shown}.${script.skippedRoutes ? ' Its routes change only with a restart.' : ''}`,
      );
    } catch (error) {
      watcher.update();
      report(error);
      console.error(`${shown} was not reloaded: the old code stays.`);
    }
  };

  await script.load().catch((error: unknown) => {
    report(error);
    console.error(`${shown} was not loaded. Save it to try again.\n`);
  });
  const watcher = new Watcher(() => loader.files, reload);
  return script;
}

/** A hub with a read-only home still serves its own prompt. */
function announce(listening: Listening, secret: string): void {
  try {
    announceHub({ url: listening.url, aliases: networkUrls(listening), secret });
  } catch (error) {
    console.error(`tabwire: attach, ls, eval and run will not find this hub: ${(error as Error).message}`);
  }
}
