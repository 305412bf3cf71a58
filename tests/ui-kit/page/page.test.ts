import { expect } from 'vitest';
import { browser, ui } from 'tabwire';
import { deferred, nextSession, rejection } from '../../support/rig.js';
import { openPage, test } from '../fixtures.js';

test('the page and the part in view are measured', async ({ rig }) => {
  const body =
    '<style>html { scrollbar-width: none } body { margin: 0; width: 3000px; height: 2000px }</style>';
  const { page, session } = await openPage(rig, body);
  await page.setViewport({ width: 700, height: 500 });
  await page.evaluate(() => scrollTo(30, 40));
  const helpers = [
    ui.pageWidth,
    ui.pageHeight,
    ui.visibleWidth,
    ui.visibleHeight,
    ui.visibleLeft,
    ui.visibleTop,
  ];
  expect(await Promise.all(helpers.map((helper) => session.run(helper)))).toEqual([
    3000, 2000, 700, 500, 30, 40,
  ]);
});

test('executeAfter runs a function later, unless it is removed or its session ends', async ({
  hub,
  session,
  page,
}) => {
  const mark = browser(() => (document.title = 'ran'));
  const done = deferred();
  await session.run(() => ui.local.executeAfter(0, mark.local)());
  await session.run(ui.executeAfter, 2 ** 32, mark);
  await session.run(ui.executeAfter, 30, () => done.resolve());
  await done.promise;

  // The timer is set by code that outlives the session, so no speed is needed to end that in time.
  await session.run(() => addEventListener('late', () => ui.local.executeAfter(0, mark.local)));
  await Promise.all([nextSession(hub), hub.restart()]);
  await page.evaluate(
    () => (dispatchEvent(new Event('late')), new Promise((resolve) => setTimeout(resolve, 20))),
  );
  expect(await page.title()).toBe('tabwire');
});

test("log writes to the page's console", async ({ session, page }) => {
  const line = deferred<string>();
  page.once('console', (message) => line.resolve(message.text()));
  await session.run(ui.log, 'hello', 42);
  expect(await line.promise).toBe('hello 42');
});

test("exposeGlobal lets the page's scripts call the server, and its remover puts back what was there", async ({
  rig,
}) => {
  const { session, page } = await openPage(rig, '<script>function old() { return "old" }</script>');
  const removers = [
    await session.run(ui.exposeGlobal, 'double', (n: number) => 2 * n),
    await session.run(
      ui.exposeGlobal,
      'old',
      browser(() => 'new'),
    ),
  ];
  expect(await page.evaluate('Promise.all([double(21), old()])')).toEqual([42, 'new']);
  for (const remove of removers) await remove();
  expect(await page.evaluate('[typeof double, old()]')).toEqual(['undefined', 'old']);
  expect((await rejection(session.run(ui.exposeGlobal, 'document', () => {}))).message).toContain(
    '"document"',
  );
});

test('loadScript names a script that fails, tries it again, and runs it once', async ({
  rig,
  session,
  page,
}) => {
  let isUp = false;
  const site = await rig.site((_, response) =>
    response
      .writeHead(isUp ? 200 : 404, { 'cache-control': 'no-store' })
      .end('window.runs = (window.runs ?? 0) + 1'),
  );
  const load = () => session.run(ui.loadScript, `${site}/lib.js`);
  expect(await rejection(load())).toMatchObject({
    code: 'LOAD_FAILED',
    message: expect.stringContaining(`${site}/lib.js`),
  });

  isUp = true;
  await Promise.all([load(), load()]);
  await load();
  expect(await page.evaluate('runs')).toBe(1);
});

test('onHash runs for its own hash, also if the page is there already', async ({ session, page }) => {
  const heard: string[] = [];
  const go = (hash: string) =>
    page.evaluate(
      (hash) => new Promise((done) => ((onhashchange = () => done(0)), (location.hash = hash))),
      hash,
    );
  await go('start');
  const stops = [
    await session.run(ui.onHash, '#start', () => heard.push('start')),
    await session.run(ui.onHash, 'größe 2', () => heard.push('size')),
  ];
  for (const hash of ['other', 'größe 2', 'start']) await go(hash);
  for (const stop of stops) await stop();
  await go('größe 2');
  await session.run('0');
  expect(heard).toEqual(['start', 'size', 'start']);
});
