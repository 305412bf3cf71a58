import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { isChromium } from '../support/browser.js';
import { RawTab } from '../support/raw-tab.js';
import { expectAccessible, expectText, test, textsOf, withDashboard } from './fixtures.js';

const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) Version/17.0 Mobile/15E148 Safari/604.1';

const info = (label: string, more = {}) => ({
  info: {
    url: 'http://shop.test/',
    title: '',
    userAgent: IPHONE,
    visible: true,
    firstForPage: true,
    label,
    ...more,
  },
});
const focused = (page: Page) =>
  page.evaluate(() => document.activeElement!.ariaLabel ?? document.activeElement!.textContent);

test('it shows a tab live, with its picture, errors and records, and follows it across a reload', async ({
  rig,
  view,
}) => {
  const { hub, link } = await withDashboard(rig);
  const url = await rig.site(`<!doctype html><title>Cart</title>
    <script src="${hub.url}/j" data-label="phone" crossorigin></script>
    <script>console.log('loaded', { items: 2 }); if (!sessionStorage.fixed) null.total</script><h1>Cart</h1>`);
  const { session, page } = await rig.open(hub, url);

  const dashboard = await view(link);
  await expectText(dashboard, '.card').toMatch(/^phone.+127\.0\.0\.1.+Connected1 errorInspect$/);
  const pictureWidth = () => dashboard.$eval('.card img', (image) => image.naturalWidth);
  await expect.poll(pictureWidth).toBe(await page.evaluate(() => innerWidth * devicePixelRatio));

  await dashboard.click('.card');
  await expectText(dashboard, '.records span').toMatch(/Navigated to[^]*loaded \{ items: 2 \}[^]*TypeError/);
  await session.run(() => {
    console.warn('low stock');
    history.pushState(null, '', '/checkout');
    sessionStorage.fixed = 'yes';
  });
  await expectText(dashboard, '.records .is-warning span').toBe('low stock');
  await expectText(dashboard, '.details dd').toContain('/checkout');
  await expectAccessible(dashboard);

  await session.tab.reload();
  await expectText(dashboard, '.card .badges').toBe('Connected');
  await expectText(dashboard, '.records .console span').toBe(
    'loaded { items: 2 }\nlow stock\nloaded { items: 2 }',
  );
  await dashboard.click('.filters button:nth-of-type(2)');
  await expectText(dashboard, '.records span').toMatch(/^Uncaught TypeError/);

  await page.close();
  await expectText(dashboard, '.details .state').toMatch(/Gone|Reconnecting/);
});

test.runIf(isChromium)('text from a tab stays text', async ({ rig, view }) => {
  const { hub, link } = await withDashboard(rig);
  const markup = '<img id="injected" src="x"><b>bold</b>';
  const { session } = await rig.open(hub, `${hub.url}/?label=${encodeURIComponent(markup)}`);
  await session.run((text: string) => console.log((document.title = text)), markup);
  await RawTab.join(hub.url, info('odd', { url: 'javascript:void 0', title: markup }));

  const dashboard = await view(link);
  await expectText(dashboard, '.card h2').toBe(`${markup}\nodd`);
  await dashboard.click('.card');
  await expectText(dashboard, '.records .console span').toBe(markup);
  expect(await textsOf(dashboard, '#injected, b, a[href^=javascript]')).toEqual([]);
});

test.runIf(isChromium)('it works by keyboard', async ({ rig, view }) => {
  const { hub, link } = await withDashboard(rig);
  for (const label of ['kiosk', 'phone']) await RawTab.join(hub.url, info(label));
  const dashboard = await view(link);
  const { keyboard } = dashboard;
  await expectText(dashboard, '.count').toBe('2 tabs');

  await keyboard.press('Tab');
  await keyboard.press('Enter');
  await expectText(dashboard, 'dialog[open] .copyable code').toContain(`<script src="${hub.url}/j"`);
  await expectAccessible(dashboard);
  await keyboard.press('Escape');
  await expect.poll(() => focused(dashboard)).toBe('Add a tab');

  await keyboard.type('/kio');
  await expectText(dashboard, '.count').toBe('1 of 2 tabs');
  for (const key of ['Tab', 'Tab', 'Enter'] as const) await keyboard.press(key);
  await expectText(dashboard, '.details h2:focus').toBe('kiosk');
  await keyboard.press('Escape');
  await expectText(dashboard, '.details').toBe('');
  await keyboard.press('Tab');
  expect(await focused(dashboard)).toBe('Inspect kiosk');

  const opened = dashboard.browser().waitForTarget((target) => target.url().includes('?inspect='));
  await keyboard.press('Enter');
  const inspect = (await (await opened).page())!;
  await expectText(inspect, 'h1').toBe('kiosk');
  await inspect.close();
});

test.runIf(isChromium)(
  'among 1,000 tabs it finds one, and takes pictures only of those in view',
  async ({ rig, view }) => {
    const { hub, link } = await withDashboard(rig);
    const tabs: RawTab[] = [];
    for (let start = 0; start < 1000; start += 100) {
      const labels = Array.from({ length: 100 }, (_, index) => `kiosk-${start + index}-of-1000`);
      tabs.push(...(await Promise.all(labels.map((label) => RawTab.join(hub.url, info(label))))));
    }
    // These tabs answer no call, so each stays asked.
    rig.leavesThingsInPage();

    const dashboard = await view('about:blank');
    const asked = new Set<string>();
    const cdp = await dashboard.createCDPSession();
    cdp.on('Network.webSocketCreated', ({ url }) => asked.add(url.split('/').at(-1)!));
    await cdp.send('Network.enable');
    await dashboard.goto(link);
    await expectText(dashboard, '.count').toBe('1,000 tabs');
    const inView = await dashboard.$$eval('.card', (cards) =>
      cards
        .filter((card) => card.getBoundingClientRect().top < innerHeight)
        .map((card) => card.querySelector('button')!.id.slice(4)),
    );
    await expect.poll(() => [...asked].sort()).toEqual([...inView, 'feed'].sort());
    expect(await textsOf(dashboard, '.card')).toHaveLength(48);
    await dashboard.click('.more');
    await expect.poll(() => textsOf(dashboard, '.card')).toHaveLength(96);

    await dashboard.type('#search', 'IPHONE kiosk-987-');
    await expectText(dashboard, '.card h2').toBe('kiosk-987-of-1000');
    tabs[987].ws.terminate();
    await expectText(dashboard, '.card .state').toBe('Reconnecting');
  },
);

test.runIf(isChromium)(
  'on a hub that keeps no records it says so, and shows new ones',
  async ({ rig, view }) => {
    const { hub, link } = await withDashboard(rig, { record: false });
    const { session } = await rig.open(hub);
    const dashboard = await view(link);
    await dashboard.locator('.card').click();
    await expectText(dashboard, '.records').toContain('The hub keeps no records.');
    await session.run(() => console.log('new'));
    await expectText(dashboard, '.records .console span').toBe('new');
  },
);
