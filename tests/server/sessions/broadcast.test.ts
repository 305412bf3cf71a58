import { expect } from 'vitest';
import { BroadcastError, TabwireError, browser, type Hub } from 'tabwire';
import { RawTab } from '../../support/raw-tab.js';
import { rejection, test, type Rig } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const label = browser(() => new URLSearchParams(location.search).get('label'));

async function openTabs(rig: Rig, hub: Hub, ...labels: string[]) {
  const sessions = [];
  for (const each of labels) sessions.push((await rig.open(hub, `${hub.url}/?label=${each}`)).session);
  return sessions;
}

test('all gives the results in order of arrival, and none without tabs', async ({ rig, hub }) => {
  expect(await hub.all(label)).toEqual([]);
  const sessions = await openTabs(rig, hub, 'a', 'b');
  expect(hub.sessions()).toEqual(sessions);
  expect(await hub.all(label)).toEqual(['a', 'b']);
  expect(
    await hub.all((bytes, more) => bytes[0] + more[0], new Uint8Array([1]), new Uint8Array([2])),
  ).toEqual([3, 3]);
  expect(
    await hub.all(
      (tell) => tell(label.local()),
      (text) => `${text}!`,
    ),
  ).toEqual(['a!', 'b!']);
});

test('a broadcast to hundreds of sessions gives each result its own place', async ({ hub, rig }) => {
  const tabs = [];
  for (let n = 0; n < 200; n++) tabs.push(await RawTab.join(hub.url));
  rig.leavesThingsInPage();

  const results = hub.all('0');
  for (const [n, tab] of [...tabs.entries()].reverse()) await tab.reply(n);
  expect(await results).toEqual([...tabs.keys()]);
});

test('a call that is aborted in the tick of a large broadcast leaves with its withdrawal', async ({
  hub,
  rig,
}) => {
  rig.leavesThingsInPage();
  for (let count = 0; count < 70; count++) await RawTab.join(hub.url);
  const first = hub.sessions()[0]!;
  const frames = framesTo(first);

  const controller = new AbortController();
  const aborted = rejection(first.with({ signal: controller.signal }).run(label, 'withdrawn'));
  void hub.allSettled(label);
  controller.abort();

  expect((await aborted).code).toBe('ABORTED');
  await expect.poll(() => frames.length).toBe(70);
  expect(frames.find((frame) => frame.includes('withdrawn'))).toMatch(/,\[3,1\]\]$/);
});

test("one failure does not hide the other sessions' results", async ({ rig, hub }) => {
  const [a, b] = await openTabs(rig, hub, 'a', 'b');
  const picky = browser(() => (label.local() === 'a' ? Promise.reject(new RangeError('not here')) : 'fine'));
  const outcomes = [
    { session: a, status: 'rejected', reason: new RangeError('not here') },
    { session: b, status: 'fulfilled', value: 'fine' },
  ];

  expect(await hub.allSettled(picky)).toEqual(outcomes);
  const error = await rejection(hub.all(picky));
  expect([error instanceof BroadcastError, error instanceof TabwireError, error.code]).toEqual([
    true,
    true,
    'BROADCAST_FAILED',
  ]);
  expect(error.outcomes).toEqual(outcomes);
  expect(error.message).toMatch(/1 of 2 sessions.*not here/);
});

test('what is wrong with the call itself is said once, with or without tabs', async ({ rig, hub }) => {
  const hidden = 1;
  expect((await rejection(hub.all(() => hidden))).code).toBe('NOT_SHIPPABLE');
  await openTabs(rig, hub, 'a', 'b');
  for (const value of [Symbol(), { deep: [Symbol()] }]) {
    expect((await rejection(hub.allSettled((each) => each, value))).code).toBe('NOT_SERIALIZABLE');
  }
  hub.send(() => hidden);
  expect(rig.logs).toEqual([expect.stringContaining('"hidden"')]);
});

test('where narrows, with configures, and they chain without changing each other', async ({ rig, hub }) => {
  const [a, b, c] = await openTabs(rig, hub, 'a', 'b', 'c');
  const room = hub.where({ group: 'room' });
  void a.join('room');
  void b.join('room');

  expect(await room.all(label)).toEqual(['a', 'b']);
  expect(await room.with({ timeout: 60_000 }).where({ label: 'b' }).all(label)).toEqual(['b']);
  expect(await room.where({ label: 'c' }).all(label)).toEqual([]);
  expect(
    (await room.with({ timeout: 5 }).allSettled(() => new Promise(() => {}))).map(
      (each: any) => each.reason.code,
    ),
  ).toEqual(['TIMEOUT', 'TIMEOUT']);

  await a.leave('room');
  room.send(() => void (document.title = 'sent'));
  expect(await hub.all('document.title')).toEqual(['tabwire', 'sent', 'tabwire']);
  expect([a.groups, b.groups, c.groups]).toEqual([[], ['room'], []]);
});

test('sessions are found by each key of a filter', async ({ rig, hub }) => {
  const [a, b] = await openTabs(rig, hub, 'a', 'b');
  for (const [filter, expected] of [
    [{}, [a, b]],
    [{ id: a.id }, [a]],
    [{ tabId: b.tabId }, [b]],
    [{ label: 'b', id: a.id }, []],
    [{ url: '?label=b' }, [b]],
    [{ url: /label=[ab]/g }, [a, b]],
    [{ connected: false }, []],
  ] as const) {
    expect(await hub.findSessions(filter)).toEqual(expected);
  }
  expect([await hub.findSession(b.id), await hub.findSession('nobody')]).toEqual([b, undefined]);
});

test('a slip in a filter is an error, and never picks everybody', async ({ hub }) => {
  expect(() => hub.where({ lable: 'a' } as any)).toThrow(/no option "lable"/);
  expect(() => hub.where({ group: undefined })).toThrow(/"group" is undefined/);
  expect(() => hub.where(undefined as any)).toThrow(TabwireError);
  expect((await rejection(hub.findSessions({ label: 3 } as any))).code).toBe('INVALID_OPTION');
});
