import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Opens a URL in the user's browser. A failure is only reported, so that the hub keeps running. */
export function openInBrowser(url: string): void {
  const [opener = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  const failed = (why: string): void => {
    console.error(`tabwire: Could not open a browser (${opener} ${why}). Open the address yourself.`);
  };

  // The process is detached, or else Ctrl+C in this terminal would also close the browser.
  spawn(opener, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => failed('could not be run'))
    .on('exit', (code) => {
      if (code) failed(`ended with ${code}`);
    })
    .unref();
}
