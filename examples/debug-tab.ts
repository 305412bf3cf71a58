// Leaves a report of one tab: its records, through its reloads, some facts about its page, and its picture.
//
//   npx tsx examples/debug-tab.ts [label] [folder]

import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { browser, createHub } from 'tabwire';

const [label = 'debug', folder = 'report'] = process.argv.slice(2);

const pageFacts = browser(() => ({
  viewport: { width: innerWidth, height: innerHeight, pixelRatio: devicePixelRatio },
  scrollsSideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
}));

const hub = createHub({ record: true });
const url = await hub.listen({ port: Number(process.env.PORT ?? 7500) });
console.log(`Put this first in the page: <script src="${url}/j" data-label="${label}" crossorigin></script>`);

const tab = await hub.waitForTab({ label });
console.log('Recording. Make the page go wrong, then press Enter.');
const input = createInterface({ input: process.stdin });
await Promise.race([once(input, 'line'), once(input, 'close')]);
input.close();

const records = await tab.records();
// If the tab has been closed, its records are still worth having.
const facts = await tab.session?.run(pageFacts);
const report = { page: { ...tab.info, ...facts }, records, dropped: records.dropped };
await mkdir(folder, { recursive: true });
await writeFile(join(folder, 'report.json'), JSON.stringify(report, null, 2));
if (tab.session) await tab.screenshot({ path: join(folder, 'screenshot.png') });

console.log(`The report is in ${folder}.`);
await hub.close();
