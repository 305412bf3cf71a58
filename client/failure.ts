// Says why the agent has failed. The build also makes this the handler for a failure while the agent's script
// starts, when isolation may be what has failed. So it names no global but those that a page cannot replace.

import { FAILURE_PARAMETER } from '../shared/protocol.js';

const MAX_LENGTH = 500;
const reported: Record<string, boolean | undefined> = {};

/** Tells the page's console and the hub's log of a problem, once. `tag` is the agent's script tag. */
export function reportFailure(tag: HTMLScriptElement | null, problem: string, cause?: unknown): void {
  try {
    // eslint-disable-next-line @typescript-eslint/restrict-template-expressions, @typescript-eslint/no-base-to-string
    const text = cause === undefined ? problem : `${problem}: ${cause}`.slice(0, MAX_LENGTH);
    if (reported[text]) return;
    reported[text] = true;

    if (tag) tellHub(tag.src, text).catch(() => undefined);
    window.console.error(`tabwire: ${text}`);
  } catch {
    // The page has taken its console away.
  }
}

/** The socket may be what has failed. An import is allowed wherever the agent's script was. */
async function tellHub(src: string, text: string): Promise<void> {
  // The rest of the page's address may hold secrets, and this request may end up in a proxy's log.
  const page = `${location.protocol}//${location.host}${location.pathname}`.slice(0, MAX_LENGTH);
  // A surrogate cannot be encoded if its pair has been cut in half.
  const report = window.encodeURIComponent(`${page} ${text}`.replace(/[\ud800-\udfff]/g, '?'));
  await import(src.replace(/\?|(?=#)|$/, `?${FAILURE_PARAMETER}=${report}&`));
}
