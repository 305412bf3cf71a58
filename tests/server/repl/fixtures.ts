import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer';
import { openTabs } from '../../support/cli.js';
import { test as base, type Rig } from '../../support/rig.js';
import { Terminal, type TerminalOptions } from '../../support/terminal.js';

/** Starts host.js in a terminal, and waits for its prompt. */
export async function startHost(rig: Rig, options: TerminalOptions = {}) {
  const terminal = new Terminal(
    process.execPath,
    [fileURLToPath(new URL('host.js', import.meta.url))],
    options,
  );
  rig.after(() => terminal.close());
  const [, url] = await terminal.waitFor(/(http:\S+) is the address/);
  await terminal.prompt();
  return { terminal, url };
}

/** `test`, with fixtures: `terminal`, a REPL at its prompt; its hub's `url`; and `open`, for tabs by label. */
export const test = base.extend<{
  host: { terminal: Terminal; url: string };
  terminal: Terminal;
  url: string;
  open: (...labels: string[]) => Promise<Page[]>;
}>({
  host: async ({ rig }, use) => use(await startHost(rig)),
  terminal: ({ host }, use) => use(host.terminal),
  url: ({ host }, use) => use(host.url),
  open: ({ rig, terminal, url }, use) => use((...labels) => openTabs(rig, terminal, url, ...labels)),
});
