import { expect } from 'vitest';
import type { Tab, TabRecord } from 'tabwire';
import { tabsOf } from '../../../server/hub/base-hub.js';
import { followRecords } from '../../../server/records/follow.js';
import { SESSION_CHANNEL } from '../../../shared/protocol.js';
import { test } from '../../support/rig.js';
import { overEachRoute } from '../../support/routes.js';
import { rawPage } from '../../support/raw-page.js';

const textOf = (record: TabRecord) => (record.type === 'console' ? record.text : record.type);

/** A listener that notes each history as a list of texts, and each later record as a text. */
function notes() {
  const heard: (string | string[])[] = [];
  const history = (records: TabRecord[]) => heard.push(records.map(textOf));
  return { heard, history, record: (record: TabRecord) => heard.push(textOf(record)) };
}

/** Has the page log these lines while the hub reads its history, so that they come both ways. */
function logDuringRead({ raw }: Awaited<ReturnType<typeof rawPage>>, texts: string[]) {
  raw.onMessage = ([kind, id]) => {
    const logs = texts.map((text) => ['console', 0, 'log', text]);
    if (kind === 'flush') raw.send([...logs, ['flushed', id]], SESSION_CHANNEL);
  };
}

overEachRoute((test) => {
  test('each record comes once and in order, even among equal ones', async ({ far }) => {
    const { hub, tabs } = await far({ record: true });
    const page = await rawPage(hub);
    await page.log('same', 'same');
    logDuringRead(page, ['same', 'meanwhile']);

    const listener = notes();
    await followRecords(await tabs.waitForTab(), listener);
    await page.log('same');
    await page.unload();
    await (await page.next()).log('next page');
    await tabs.findSessions();
    expect(listener.heard).toEqual([['same', 'same', 'same', 'meanwhile'], 'same', 'next page']);
  });
});

test('records keep their order when more come during the read than the hub keeps', async ({ rig }) => {
  const page = await rawPage(await rig.hub({ record: true }));
  const flood = Array.from({ length: 1100 }, (_, index) => String(index));
  logDuringRead(page, flood);
  const listener = notes();
  await followRecords(page.session.tab, listener);
  expect(listener.heard).toEqual([flood]);
});

test('a set takes in tabs that join later, and a tab that is slow holds up no other', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const [slow, quick] = [await rawPage(hub, 'kiosk'), await rawPage(hub, 'kiosk')];
  slow.raw.onMessage = () => {};
  await slow.log('slow');
  await quick.log('quick');

  const listener = notes();
  const following = followRecords(tabsOf(hub, { label: 'kiosk' }), listener);
  await (await rawPage(hub, 'desk')).log('another label');
  await (await rawPage(hub, 'kiosk')).log('joined');
  await slow.unload();
  await following;
  expect(listener.heard).toEqual([['quick'], 'joined', ['slow']]);
});

test('it keeps to one type, and ends with its signal', async ({ rig }) => {
  const page = await rawPage(await rig.hub({ record: true }));
  const sendBoth = () => page.send(['console', 0, 'log', 'hello'], ['navigation', 0, '/']);
  const [listener, never] = [notes(), notes()];
  const [late, early] = [new AbortController(), new AbortController()];
  await sendBoth();
  const aborted = followRecords(page.session.tab, never, { signal: early.signal });
  early.abort();
  await aborted;
  await followRecords(page.session.tab, listener, { type: 'navigation', signal: late.signal });
  await sendBoth();
  late.abort();
  await sendBoth();
  expect([listener.heard, never.heard]).toEqual([[['navigation'], 'navigation'], []]);
});

test('a hub that keeps no records gives the reason, and new records all the same', async ({ hub }) => {
  const page = await rawPage(hub);
  const heard: unknown[] = [];
  const note = (...args: unknown[]) => heard.push(args);
  await followRecords(page.session.tab, { history: note, record: (record) => note(record) });
  await page.log('new');
  expect(heard).toMatchObject([[[], { error: { code: 'NOT_RECORDING' } }], [{ text: 'new' }]]);
});

test("a record's id is the same in its event and in the history, and is new after a restart", async ({
  rig,
}) => {
  const idsOf = async (tab: Tab) => (await tab.records()).map(({ id }) => id);
  const hub = await rig.hub({ record: true });
  const heard: string[] = [];
  hub.on('record', (_, { id }) => heard.push(id));
  const page = await rawPage(hub);
  await page.log('same', 'same');
  expect(await idsOf(page.session.tab)).toEqual(heard);

  await hub.close();
  const again = await page.next(await rig.hub({ record: true }));
  await again.log('same', 'same');
  expect(new Set([...heard, ...(await idsOf(again.session.tab))]).size).toBe(4);
});
