// Takes a three-page checkout through on every connected tab at once, and prints a line for each.
//
//   npx tsx examples/checkout/main.ts
//
// To let a coding agent do it, set TABWIRE_SECRET here and for `tabwire mcp --url http://127.0.0.1:7500`.
// For other devices set HOST=0.0.0.0 and a TOKEN, and add &token=… to their address.

import { createInterface } from 'node:readline';
import { createHub, type Tab } from 'tabwire';
import { addShop } from './shop.js';

async function checkOut(tab: Tab): Promise<string> {
  await tab.getByRole('region', { name: 'Teas' }).swipe('left');
  await tab.getByLabel('Quantity').fill('2');
  await tab.getByRole('button', { name: 'Check out' }).click();

  await tab.getByLabel('Email').fill('ada@example.com');
  await tab.getByLabel('Delivery').selectOption('Express');
  await tab.getByRole('button', { name: 'Continue' }).click();

  await tab.frameLocator('#card').getByLabel('Card number').pressSequentially('4242424242424242');
  await tab.getByLabel('I accept the terms').check();
  const stopAccepting = tab.on('dialog', (dialog) => dialog.accept());
  await tab.getByRole('button', { name: 'Pay' }).tap().finally(stopAccepting);

  const receipt = await tab.getByRole('status').innerText();
  await tab.getByRole('link', { name: 'Back to the shop' }).click();
  return receipt;
}

const { TOKEN: token, TABWIRE_SECRET: secret } = process.env;
const hub = createHub({ page: false, token, control: secret ? { secret } : undefined });
addShop(hub.app);
const url = await hub.listen({ port: Number(process.env.PORT ?? 7500), host: process.env.HOST });
console.log(`Open ${url}/?label=laptop in as many tabs and browsers as you like. Then press Enter here.`);

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
while (!(await lines.next()).done) {
  const tabs = (await hub.findSessions({ connected: true })).map((session) => session.tab);
  if (!tabs.length) console.log('No tab is connected yet.');
  await Promise.all(
    tabs.map(async (tab) => {
      const outcome = await checkOut(tab).catch((error: unknown) => `failed. ${String(error)}`);
      // The label and the receipt come from the tab, so they are quoted before they reach the terminal.
      console.log(JSON.stringify(tab.info.label ?? tab.id), JSON.stringify(outcome));
    }),
  );
}
await hub.close();
