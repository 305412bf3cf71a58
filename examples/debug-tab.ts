// Collects the errors of one tab, through its reloads, and prints them with some facts about its page.
//
//   npx tsx examples/debug-tab.ts checkout > report.json

import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { browser, createHub } from 'tabwire';

const label = process.argv[2] ?? 'debug';

const pageFacts = browser(() => ({
  url: location.href,
  title: document.title,
  userAgent: navigator.userAgent,
  viewport: { width: innerWidth, height: innerHeight, pixelRatio: devicePixelRatio },
  elements: document.querySelectorAll('*').length,
  brokenImages: Array.from(document.images)
    .filter((image) => image.complete && !image.naturalWidth)
    .map((image) => image.src),
}));

const hub = createHub();
const errors: { source: string; text: string }[] = [];

// The first tab with the label is chosen as it arrives, so that its earliest errors count too.
let chosenTab: string | undefined;
hub.on('session', (session) => {
  if (chosenTab === undefined && session.info.label === label) chosenTab = session.tabId;
  if (session.tabId !== chosenTab) return;
  console.error('Watching the tab. Make it go wrong, then press Enter.');
});
hub.on('pageerror', ({ tabId }, error) => {
  if (tabId === chosenTab) errors.push({ source: 'uncaught', text: String(error) });
});
hub.on('console', ({ tabId }, { level, text }) => {
  if (tabId === chosenTab && level === 'error') errors.push({ source: 'console', text });
});

const url = await hub.listen({ port: Number(process.env.PORT ?? 7500) });
console.error(`Add this to the page: <script src="${url}/j" data-label="${label}"></script>`);

const input = createInterface({ input: process.stdin });
await Promise.race([once(input, 'line'), once(input, 'close')]);
input.close();

// If the tab has been closed, its errors are still worth having.
const [session] = chosenTab ? await hub.findSessions({ tabId: chosenTab, connected: true }) : [];
const page = session ? await session.run(pageFacts) : null;
console.log(JSON.stringify({ page, errors }, null, 2));
await hub.close();
