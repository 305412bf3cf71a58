// Marked functions for other modules to import.

import { browser, browserValue, currentSession, server } from 'tabwire';

export const SERVER_SECRET = 'never-on-the-wire';
export const add = browser((a: number, b: number) => a + b);
export const clicks = browserValue(0);

const title = browser(() => document.title);
const signed = server(async (text: string) => `${text} in ${await title()} of ${currentSession()?.id}`);

/** Goes to the server, which comes back into the same tab. */
export const sign = browser((text: string) => signed(text.toUpperCase()));
