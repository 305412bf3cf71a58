// Makes docs/images/dashboard.png: `npx tsx scripts/dashboard-screenshot.ts`, after a build.

import { join } from 'node:path';
import { KnownDevices, type Device } from 'puppeteer';
import { createHub } from 'tabwire';
import { HubSource, startDashboard } from '../server/dashboard/dashboard.js';
import { launchChromium } from '../tests/support/browser.js';
import { root } from './assets.js';

const DESKTOP: Device = {
  userAgent: 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0',
  viewport: { width: 760, height: 480 },
};
const TABS: [label: string, path: string, colour: string, device: Device][] = [
  ['phone', 'checkout', '#0f766e', KnownDevices['iPhone 15']],
  ['laptop', 'basket', '#0f766e', DESKTOP],
  ['tablet', 'orders', '#7c3aed', KnownDevices['iPad Mini landscape']],
  ['scanner', 'stock', '#b45309', KnownDevices['Pixel 5']],
];

const hub = createHub({ record: true, page: false });
for (const [label, path, colour] of TABS) {
  hub.app.get(`/${path}`, (_, reply) =>
    reply.type('text/html; charset=utf-8').send(shop(label, path, colour)),
  );
}
hub.app.get('/api/prices', () => ({ pears: 2.4 }));
hub.app.post('/api/pay', (_, reply) => reply.code(502).send({}));

function shop(label: string, path: string, colour: string): string {
  const rows = ['Pears', 'Rye bread', 'Olive oil', 'Green tea'].map(
    (item, index) => `<p>${item}<b>${index + 2}.40</b></p>`,
  );
  return `<!doctype html><meta name="viewport" content="width=device-width"><title>Corner shop</title>
<link rel="icon" href="data:,"><script src="/j" data-label="${label}"></script>
<style>body { margin: 0; font: 22px system-ui; background: #fff } h1, div { margin: 0; padding: 24px; color: #fff; background: ${colour} }
h1 { text-transform: capitalize } div { margin: 24px; padding: 16px; border-radius: 12px; text-align: center }
p { display: flex; justify-content: space-between; margin: 0 24px; padding: 18px 0; border-bottom: 1px solid #ddd }</style>
<h1>${path}</h1>${rows.join('')}<div>Continue</div>
<script>async function pay() {
  console.log('basket', { items: 4, total: 15.6 });
  await (await fetch('/api/prices')).json();
  const { receipt } = await (await fetch('/api/pay', { method: 'POST' })).json();
  return receipt.id;
}
if (location.pathname === '/checkout') pay();</script>`;
}

const url = await hub.listen({ port: 0 });
const dashboard = await startDashboard(new HubSource(hub));
const browser = await launchChromium();

try {
  for (const [label, path, , device] of TABS) {
    const page = await browser.newPage({ type: 'window' });
    await page.emulate(device);
    await page.goto(`${url}/${path}`);
    await hub.waitForTab({ label });
  }
  const page = await browser.newPage({ type: 'window' });
  await page.setViewport({ width: 1040, height: 760 });
  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'light' }]);
  await page.goto(dashboard.link);
  await page.locator('.card').click();
  await page.waitForFunction(`document.querySelectorAll('.picture img').length > ${TABS.length}`, {
    timeout: 90_000,
  });
  await page.screenshot({ path: join(root, 'docs/images/dashboard.png') });
} finally {
  await browser.close();
  dashboard.close();
  await hub.close();
}
