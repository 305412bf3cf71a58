// Makes docs/images/dialog.png. Run it after a build: `npx tsx scripts/screenshot.ts`.

import { join } from 'node:path';
import { z } from 'zod';
import { createHub, ui, withSession } from 'tabwire';
import { launchBrowser } from '../tests/support/browser.js';
import { root } from './assets.js';

const hub = createHub({ page: { head: '<style>#tabwire-status { display: none }</style>' } });
const browser = await launchBrowser();

try {
  const page = await browser.newPage();
  await page.setViewport({ width: 520, height: 560, deviceScaleFactor: 1.5 });
  await page.emulateMediaFeatures([
    { name: 'prefers-color-scheme', value: 'light' },
    { name: 'prefers-reduced-motion', value: 'reduce' },
  ]);
  await page.goto(await hub.listen({ port: 0 }));

  await withSession(await hub.waitForSession(), async () => {
    const answer = ui.modalDialog('New member', 'Who is joining?', {
      fields: {
        name: { label: 'Name', required: true },
        age: { label: 'Age', type: 'integer', validate: z.number().min(18, 'Members are 18 or older.') },
        team: { label: 'Team', type: 'choice', choices: ['Engines', 'Looms'] },
        news: { label: 'Send the newsletter', type: 'boolean' },
      },
      values: { name: 'Ada Lovelace', age: 17, team: 'Engines', news: true },
    });
    await ui.dialogOk();
    await page.screenshot({ path: join(root, 'docs/images/dialog.png') });
    await ui.closeCurrentDialog();
    await answer;
  });
} finally {
  await browser.close();
  await hub.close();
}
