import { inspect } from 'node:util';
import { describe, expect } from 'vitest';
import { browser, currentSession, server, ui, type Tab } from 'tabwire';
import { isFirefox } from '../support/browser.js';
import { holdings } from '../support/leaks.js';
import { deferred, nextSession, rejection, test } from '../support/rig.js';
import { openTab } from './fixtures.js';

const SITE = {
  '/': '<title>Home</title><a href="/plain">Plain</a>',
  '/next': '<title>Next</title><h1>Next</h1>',
  '/plain': '<!doctype html><title>No tag</title>',
};

/** A tab that is between pages, since it shows one without the tag. */
async function absentTab(...[rig, options]: [Parameters<typeof openTab>[0], Parameters<typeof openTab>[2]?]) {
  const opened = await openTab(rig, SITE, options);
  await opened.tab.getByRole('link').click();
  await opened.session.closed;
  return opened;
}

test('a tab is the same object for each of its pages', async ({ rig }) => {
  const { hub, session, tab } = await openTab(rig, SITE);
  expect(await hub.waitForTab({ tabId: session.tabId })).toBe(tab);
  expect([tab.id, tab.session, tab.info.title]).toEqual([session.tabId, session, 'Home']);

  await tab.goto('/next');
  expect(tab.session).not.toBe(session);
  expect(tab.session!.tab).toBe(tab);
  expect(session.tab).toBe(tab);
  expect(tab.info.title).toBe('Next');
  expect(inspect(tab)).toBe(`[Tab ${tab.id} ${tab.info.url}]`);
  expect(JSON.parse(JSON.stringify(tab))).toEqual({ id: tab.id, info: tab.info });
  expect((await rig.open(hub)).session.tab).not.toBe(tab);
});

test('waitForTab waits for a match, and names itself when its options are wrong', async ({ rig, hub }) => {
  const waiting = hub.waitForTab({ label: 'phone' });
  await rig.open(hub);
  const { session } = await rig.open(hub, `${hub.url}/?label=phone`);
  expect(await waiting).toBe(session.tab);
  expect((await rejection(hub.waitForTab({}, { timeout: -1 }))).message).toContain('waitForTab()');
});

describe('between pages', () => {
  test('calls wait for the next page, and start in order', async ({ rig }) => {
    const { tab, page, site } = await absentTab(rig);
    expect([tab.session, tab.info.title]).toEqual([undefined, 'Home']);

    const append = browser((text: string) => (document.title += text));
    const first = tab.run(append, ' 1');
    tab.send(append, ' 2');
    const third = tab.with({ timeout: 60_000 }).run(append, ' 3');
    await page.goto(`${site}/next`);
    expect([await first, await third]).toEqual(['Next 1', 'Next 1 2 3']);
  });

  test('a call that times out or is aborted says why, and never runs', async ({ rig }) => {
    const { tab, page, site } = await absentTab(rig);
    const spoil = () => (document.title = 'Spoiled');
    expect(await rejection(tab.with({ timeout: 50 }).run(spoil))).toMatchObject({
      code: 'TIMEOUT',
      message: expect.stringContaining("a page without the hub's script tag"),
    });
    expect((await rejection(tab.with({ signal: AbortSignal.timeout(10) }).run(spoil))).code).toBe('ABORTED');

    await page.goto(`${site}/next`);
    expect(await tab.run(() => document.title)).toBe('Next');
  });

  test('closing the hub settles whatever waits', async ({ rig }) => {
    const { hub, tab } = await absentTab(rig);
    const waits = [tab.run('1'), tab.getByText('Next').click(), tab.waitForURL('next'), tab.reload()].map(
      rejection,
    );
    await hub.close();
    for (const error of [...(await Promise.all(waits)), await rejection(tab.run('1'))]) {
      expect(error).toMatchObject({ code: 'SESSION_CLOSED', reason: 'shutdown' });
    }
  });

  test('a tab that only a waiting call refers to is not collected', async ({ rig }) => {
    const { hub, page, site } = await openTab(rig, SITE).then(({ hub, page, site }) => ({ hub, page, site }));
    const heading = hub.sessions()[0].tab.getByRole('heading').textContent({ timeout: 0 });
    await page.goto(`${site}/plain`);
    await expect.poll(() => hub.sessions()).toEqual([]);
    globalThis.gc!();
    await page.goto(`${site}/next`);
    expect(await heading).toBe('Next');
  });

  test('a tab is picked up again when it returns from another origin', async ({ rig }) => {
    const { tab, site } = await openTab(rig, SITE);
    const provider = await rig.site(`<script>onload = () => (location = '${site}/next')</script>`);
    await tab.goto(provider);
    expect(tab.info.title).toBe('Next');
  });
});

describe('navigation', () => {
  test('goto resolves when the boot hooks of the new page have run', async ({ rig }) => {
    const { hub, tab } = await openTab(rig, SITE);
    const gate = deferred();
    hub.addToBoot(server(() => gate.promise));
    expect((await rejection(tab.goto('/next', { timeout: 3000 }))).code).toBe('TIMEOUT');
    await tab.waitForURL('/next');

    let booted = false;
    hub.addToBoot(server(() => void (booted = true)));
    const reloading = tab.reload();
    await new Promise((resolve) => hub.on('session', resolve));
    gate.resolve();
    await reloading;
    expect(booted).toBe(true);
  });

  test('a move within the page keeps the session', async ({ rig }) => {
    const { tab, session, site } = await openTab(rig, SITE);
    await tab.goto('#part');
    expect(tab.info.url).toBe(`${site}/#part`);
    await tab.goBack();
    expect(tab.info.url).toBe(`${site}/`);
    await tab.goForward();
    await tab.goForward();
    expect([tab.info.url, tab.session]).toEqual([`${site}/#part`, session]);
  });

  test('waitForURL sees pushState, and says where the tab is when it times out', async ({ rig }) => {
    const { tab, page, site } = await openTab(rig, SITE);
    const arrived = tab.waitForURL(/\/cart$/);
    await page.evaluate(() => history.pushState(null, '', '/cart'));
    await arrived;
    expect((await rejection(tab.waitForURL('/paid', { timeout: 20 }))).message).toContain(
      `is at ${site}/cart`,
    );
  });

  test('goto takes only the address of a page, and says if that page has no tag', async ({ rig }) => {
    const { tab } = await openTab(rig, SITE);
    for (const url of ['javascript:document.title="ran"', 'http://', 7]) {
      expect((await rejection(tab.goto(url as string))).code).toBe('INVALID_ARGUMENTS');
    }
    expect(await tab.run(() => document.title)).toBe('Home');
    expect((await rejection(tab.goto('/plain', { timeout: 3000 }))).code).toBe('TIMEOUT');
    await expect.poll(() => tab.session).toBe(undefined);
    expect((await rejection(tab.reload({ timeout: 20 }))).message).toContain("without the hub's script tag");
  });

  test('a run that starts a navigation resolves', async ({ rig }) => {
    const { hub, tab } = await openTab(rig, SITE);
    const next = nextSession(hub);
    const outcome = await tab.run(() => (location.href = '/next')).catch((error) => error.code);
    // Firefox closes the socket at once, so the result arrives only if the page reconnects before it is replaced.
    expect(isFirefox ? ['/next', 'SESSION_CLOSED'] : ['/next']).toContain(outcome);
    expect((await next).tab).toBe(tab);
  });
});

test('a boot hook drives its own tab, and on into the next page', async ({ rig }) => {
  const { hub, page } = await openTab(rig, { ...SITE, '/': '<a href="/next">On</a>' });
  const heading = deferred<string | null>();
  const drive = async (tab: Tab) => {
    await tab.getByRole('link').click();
    heading.resolve(await tab.getByRole('heading').textContent());
  };
  hub.addToBoot(
    server(async () => {
      const { tab, info } = currentSession({ required: true });
      if (!info.url.endsWith('/next')) await drive(tab);
    }),
  );
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect(await heading.promise).toBe('Next');
});

test('locator.run passes the element first, to any kind of function, and keeps no handle', async ({
  rig,
}) => {
  const { tab, session } = await openTab(rig, '<input value="tea">');
  const input = tab.locator('input');
  const shout = server((text: string) => text.toUpperCase());
  const nameOf = browser((element: Element, suffix: string) => element.localName + suffix);

  expect(await input.run((field: HTMLInputElement, end) => shout(field.value + end), '!')).toBe('TEA!');
  expect(await input.run(nameOf, '?')).toBe('input?');
  expect(await input.run(ui.text)).toBe('tea');
  expect(await rejection(input.run(() => JSON.parse('{')))).toBeInstanceOf(SyntaxError);
  expect(holdings(session).handles).toBe(0);

  const late = tab.locator('p').run((element) => element.textContent);
  await tab.run(() => document.body.insertAdjacentHTML('beforeend', '<p>late</p>'));
  expect(await late).toBe('late');
});

test("a tab's listeners follow it through a navigation", async ({ hub, session: { tab } }) => {
  const states: string[] = [];
  const addresses: string[] = [];
  tab.on('change', ({ state }) => states.push(state));
  tab.on('record', (record) => record.type === 'navigation' && addresses.push(record.url));
  await expect.poll(() => addresses).toEqual([`${hub.url}/`]);
  await tab.goto('/?next');
  await expect.poll(() => addresses).toEqual([`${hub.url}/`, `${hub.url}/?next`]);
  expect([tab.state, states.at(-1)]).toEqual(['connected', 'connected']);
  expect((await hub.findTabs()).map((each) => each === tab)).toEqual([true]);
});
