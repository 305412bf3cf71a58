import { expect } from 'vitest';
import { browser, browserValue, remoteExec, server, ui, withSession } from 'tabwire';
import { holdings } from '../../support/leaks.js';
import { rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';
import * as library from './library.js';
import { SERVER_SECRET, add, clicks, sign } from './library.js';

test('a browser function runs in the tab with its arguments', async ({ session }) => {
  expect(await session.run(add, 1, 2)).toBe(3);
  expect(await withSession(session, () => add(3, 4))).toBe(7);
  expect(await withSession(session, () => remoteExec((n) => n + document.title, 1))).toBe('1tabwire');
});

test('a call crosses modules, goes to the server and comes back into the same tab', async ({ rig, hub }) => {
  const tabs = [await rig.open(hub), await rig.open(hub)];
  await tabs[1].session.run(() => (document.title = 'second'));
  const greet = browser(async (name: string) => `${await sign.local(name)}!`);

  expect(await hub.all(greet, 'ada')).toEqual([
    `ADA in tabwire of ${tabs[0].session.id}!`,
    `ADA in second of ${tabs[1].session.id}!`,
  ]);
});

test('in browser code a browser function is a direct call, with or without .local', async ({ session }) => {
  expect(await session.run(() => [add(1, 2), add.local(3, 4), library.add.local(5, 6)])).toEqual([3, 7, 11]);
});

test('functions link in a circle and in any order of definition', async ({ session }) => {
  const isEven = browser((n: number): boolean => n === 0 || isOdd.local(n - 1));
  const isOdd = browser((n: number): boolean => n !== 0 && isEven.local(n - 1));
  expect([await session.run(isEven, 10), await session.run(isOdd, 10)]).toEqual([true, false]);
});

test('a function that is used before its link is defined works once that is', async ({ session }) => {
  const early = browser(() => late.local());
  expect((await rejection(session.run(early))).message).toContain('"late", which has no value yet');
  const late = browser(() => 'here');
  expect(await session.run(early)).toBe('here');
});

test('two closures with the same text link differently', async ({ session }) => {
  const make = (answer: string) => {
    const ask = server(() => answer);
    return { marked: browser(() => ask()), inline: () => ask() };
  };
  const [a, b] = [make('a'), make('b')];
  const results = [a.marked, b.marked, a.inline, b.inline, a.inline].map((fn) => session.run(fn as any));
  expect(await Promise.all(results)).toEqual(['a', 'b', 'a', 'b', 'a']);
});

test('a text that has often meant a global still links by its own closure elsewhere', async ({ session }) => {
  const viaHelper = (fn: () => unknown) => session.run(fn);
  const shadowed = (origin: unknown) => [session.run(() => origin), viaHelper(() => origin)].map(rejection);

  for (const often of [() => session.run(() => origin), () => viaHelper(() => origin)]) {
    const origins = await Promise.all(Array.from({ length: 300 }, often));
    expect(new Set(origins)).toEqual(new Set([new URL(session.info.url).origin]));
    for (const error of shadowed('secret')) expect((await error).code).toBe('NOT_SHIPPABLE');
  }
  expect(new Error('after').stack).toContain('linking.test.ts');
});

test('code goes to a session once, also an inline function that is a new closure each time', async ({
  session,
}) => {
  const frames = framesTo(session);
  for (let turn = 0; turn < 5; turn++)
    expect(await session.run((n) => add.local(n, 0xbeef), turn)).toBe(turn + 0xbeef);
  expect(frames.filter((frame) => frame.includes('"define"'))).toHaveLength(1);
});

test('an unmarked server variable is refused by name, and nothing is sent', async ({ session }) => {
  const password = 'hunter2';
  const config = { db: { password }, add };
  const frames = framesTo(session);
  const inner = browser(() => password);

  for (const [fn, name] of [
    [() => password, '"password"'],
    [() => typeof password, '"password"'],
    [() => inner.local(), '"password"'],
    [() => config.db.password, '"config.db.password"'],
    [() => [config.add, config], '"config"'],
    [(key: 'add') => config[key], '"config"'],
    [() => SERVER_SECRET, '"SERVER_SECRET"'],
  ] as const) {
    const error = await rejection(session.run(fn as any));
    expect(error).toMatchObject({ name: 'TabwireError', code: 'NOT_SHIPPABLE' });
    expect(error.message).toContain(name);
    expect(error.message).toContain('Pass it as an argument');
  }
  expect(frames).toEqual([]);
  expect(holdings(session).callbacks).toBe(0);
});

test('of an object with a marked member, only that member is sent', async ({ session }) => {
  const api = { math: { add }, password: 'hunter2' };
  const frames = framesTo(session);
  expect(await session.run(() => api.math.add.local(1, 2) + api['math'].add.local(1, 1))).toBe(5);
  expect(frames.join()).not.toContain('hunter2');
});

test("a name that is not in the closure is the page's global, though Node has it too", async ({
  session,
}) => {
  expect(await session.run(() => [typeof process, navigator.userAgent.includes('Mozilla')])).toEqual([
    'undefined',
    true,
  ]);
});

test("a marked thing on Node's global object is linked, even if it comes after the first call", async ({
  session,
  rig,
}) => {
  rig.after(() => delete (globalThis as any).twice);
  const useIt = browser(new Function('return twice(4)') as () => number);
  expect(await rejection(session.run(useIt))).toBeInstanceOf(ReferenceError);

  (globalThis as any).twice = browser((n: number) => n * 2);
  expect([await session.run(useIt), await session.run('twice(5)')]).toEqual([8, 10]);
});

test('a browser value is copied on first use, once for each session', async ({ rig, hub }) => {
  const [first, second] = [await rig.open(hub), await rig.open(hub)];
  const names = browserValue(['ada']);
  const push = browser((name: string) => names.value.push(name) && names.value.join());

  expect(await first.session.run(push, 'bob')).toBe('ada,bob');
  expect(names.value).toEqual(['ada']);
  names.value = ['eve'];
  expect(await first.session.run(() => names.value)).toEqual(['ada', 'bob']);
  expect(await second.session.run(push, 'joe')).toBe('eve,joe');
  expect(await second.session.run(() => ++clicks.value + ++library.clicks.value)).toBe(3);
});

test('a browser value that cannot be sent says where, and can be mended', async ({ session }) => {
  const settings = browserValue<any>({ db: new (class Pool {})() });
  const read = browser(() => settings.value);
  expect((await rejection(session.run(read))).message).toContain(
    'browserValue.value.db is an instance of Pool',
  );

  settings.value = 5;
  expect(await session.run(read)).toBe(5);
});

test('redefine reaches later calls, other functions and handlers already in the page', async ({
  session,
  page,
}) => {
  const word = browser(() => 'old');
  const outer = browser(() => word.local());
  await session.run(() => void (document.body.onclick = () => (document.title = word.local())));
  expect(await session.run(outer)).toBe('old');

  word.redefine(() => `new ${add.local(1, 1)}`);
  expect([await session.run(word), await session.run(outer)]).toEqual(['new 2', 'new 2']);
  expect(await page.evaluate('document.body.click(), document.title')).toBe('new 2');
});

test('a redefinition that cannot be sent throws, and the old body stays', async ({ session }) => {
  const hidden = 1;
  const number = browser(() => 7);
  await session.run(number);
  expect(() => number.redefine(() => hidden)).toThrow(/"hidden"/);
  expect(await session.run(() => number.local())).toBe(7);
});

test('a server function can be redefined, and called on the server', async ({ session }) => {
  const answer = server(() => 1);
  const ask = browser(() => answer());
  expect(await session.run(ask)).toBe(1);
  answer.redefine(() => 2);
  expect([await session.run(ask), await answer()]).toEqual([2, 2]);
});

test('a page is not asked to keep every function that it was ever sent', async ({ session, page }) => {
  const state = browserValue(0);
  const first = browser(() => ++state.value);
  await session.run(() => void (document.body.onclick = () => (document.title = `${first.local()}`)));
  await session.run(first);

  const sources = Array.from({ length: 1200 }, (_, index) => session.run(`${index}`));
  expect((await Promise.all(sources)).at(-1)).toBe(1199);
  expect(await session.run(first)).toBe(2);

  await Promise.all(Array.from({ length: 600 }, (_, index) => session.run(`-${index}`)));
  first.redefine(() => -state.value);
  await session.run('0');
  expect(await page.evaluate('document.body.click(), document.title')).toBe('-2');
});

test('the kit is linked as ui, and is sent on first use', async ({ session }) => {
  const frames = framesTo(session);
  await session.run(add, 1, 2);
  expect(frames.join()).not.toContain('"module"');

  const width = await withSession(session, () => ui.pageWidth());
  expect(width).toBeGreaterThan(0);
  expect(await session.run(() => [ui.local.pageWidth(), ui.pageWidth()])).toEqual([width, width]);
  expect(frames.filter((frame) => frame.includes('"kind":"module"'))).toHaveLength(1);
});

test('.local on the server throws', () => {
  expect(() => add.local(1, 2)).toThrow(/for browser code/);
});
