import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Shows an address in the user's browser. If that fails it says so, and the hub goes on. */
export function openInBrowser(url: string): void {
  const [opener = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  const failed = (why: string): void => {
    console.error(`tabwire: Could not open a browser (${opener} ${why}). Open the address yourself.`);
  };

  // Detached, or Ctrl+C in this terminal would close a browser that it has started.
  spawn(opener, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => failed('could not be run'))
    .on('exit', (code) => {
      if (code) failed(`ended with ${code}`);
    })
    .unref();
}
