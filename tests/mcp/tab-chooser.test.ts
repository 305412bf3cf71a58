import { afterEach, expect, vi } from 'vitest';
import { COMMANDS } from '../../server/commands/table.js';
import { chooseTab } from '../../server/mcp/tab-chooser.js';
import { callTool } from '../../server/mcp/tools.js';
import { NEXT_PAGE_WAIT } from '../../server/tabs/page-tracker.js';
import { rawPage } from '../support/raw-page.js';
import { RawTab } from '../support/raw-tab.js';
import { rejection, test } from '../support/rig.js';

afterEach(() => void vi.useRealTimers());

test('a tab that is between two pages is waited for, and no other is taken in its place', async ({ hub }) => {
  const [phone, desk] = [await rawPage(hub, 'phone'), await rawPage(hub, 'desk')];
  const tab = await chooseTab(hub, 'phone');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  await phone.unload();

  const choices = Promise.all([chooseTab(hub, 'phone'), chooseTab(hub, tab.id)]);
  const unnamed = rejection(chooseTab(hub, undefined));
  expect(await chooseTab(hub, 'desk')).toBe(desk.session.tab);
  const next = await phone.next();
  expect((await choices).map((each) => each === tab)).toEqual([true, true]);
  expect((await unnamed).code).toBe('AMBIGUOUS');

  await next.unload();
  const only = chooseTab(hub, undefined);
  await desk.raw.settle();
  vi.advanceTimersByTime(NEXT_PAGE_WAIT);
  expect(await only).toBe(desk.session.tab);
});

test('the tab of the last tool is waited for although it counts as gone, but only once', async ({ hub }) => {
  const [phone, desk] = [await rawPage(hub, 'phone'), await rawPage(hub, 'desk')];
  const tab = await chooseTab(hub, 'phone');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  await phone.unload();
  vi.advanceTimersByTime(NEXT_PAGE_WAIT);
  expect(tab.state).toBe('gone');

  const choice = chooseTab(hub, 'phone');
  const slowPage = await phone.next();
  expect(await choice).toBe(tab);

  await slowPage.unload();
  const failure = rejection(chooseTab(hub, 'phone'));
  await desk.raw.settle();
  vi.advanceTimersByTime(NEXT_PAGE_WAIT);
  expect((await failure).code).toBe('NOT_FOUND');
  expect(await chooseTab(hub, undefined)).toBe(desk.session.tab);
});

test('a frame is listed as one, and is chosen only by its id or if there is no page', async ({ hub }) => {
  await RawTab.join(hub.url, { info: { label: 'shop', frame: true } });
  const frame = await chooseTab(hub, undefined);
  expect(await chooseTab(hub, 'shop')).toBe(frame);

  const { tab } = (await rawPage(hub, 'shop')).session;
  const chosen = [
    await chooseTab(hub, undefined),
    await chooseTab(hub, 'shop'),
    await chooseTab(hub, frame.id),
  ];
  expect(chosen.map(({ id }) => id)).toEqual([tab.id, tab.id, frame.id]);
  const { content } = await callTool(COMMANDS.tabs, {}, { hub, signal: new AbortController().signal });
  expect((content[0] as { text: string }).text.match(/"frame":true|"id"/g)).toEqual([
    '"id"',
    '"frame":true',
    '"id"',
  ]);
});
