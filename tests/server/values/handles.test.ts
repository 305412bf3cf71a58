import { inspect } from 'node:util';
import { expect } from 'vitest';
import { browser, currentSession, server, type Handle } from 'tabwire';
import { isChromium } from '../../support/browser.js';
import { collectGarbage, holdings } from '../../support/leaks.js';
import { deferred, nextSession, rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const makeButton = browser(() => {
  const button = Object.assign(document.createElement('button'), { id: 'save', className: 'primary big' });
  return document.body.appendChild(button);
});

test('a handle reads, writes, calls and runs, and is the very object when passed back', async ({
  session,
}) => {
  const button = await session.run(makeButton);
  await button.set('textContent', 'Save');
  await button.call('setAttribute', 'lang', 'de');

  expect(await button.get('textContent')).toBe('Save');
  expect(await button.run((element, suffix) => element.lang + suffix, '!')).toBe('de!');
  expect(
    await session.run(({ list }) => list[0] === document.querySelector('#save'), { list: [button] }),
  ).toBe(true);
  expect(await (await button.get('style')).get('color')).toBe('');
  expect((await rejection(button.call('nope' as any))).message).toBe(
    '<button#save.primary.big> has no method "nope".',
  );
});

test('windows, functions and class instances come as handles', async ({ session }) => {
  const [win, counter, twice, math] = await session.run(() => {
    class Counter {
      #count = 0;
      next() {
        return ++this.#count;
      }
    }
    return [
      window,
      new Counter(),
      async function twice(n: number) {
        return n * 2;
      },
      Math,
    ] as const;
  });

  expect(await win.get('innerWidth')).toBeGreaterThan(0);
  expect([await counter.call('next'), await counter.call('next')]).toEqual([1, 2]);
  expect([await twice(4), await twice.get('name'), await session.run((fn) => fn.name, twice)]).toEqual([
    8,
    'twice',
    'twice',
  ]);
  expect(await math.call('max', 1, 5)).toBe(5);
  expect([win, counter, twice].map((handle) => inspect(handle))).toEqual([
    '[Window]',
    '[Counter]',
    '[Function twice]',
  ]);
});

test("a cross-origin frame's window is a handle too", async ({ session, rig }) => {
  const frame = await session.run(
    async (src) => {
      const element = document.body.appendChild(Object.assign(document.createElement('iframe'), { src }));
      await new Promise((resolve) => (element.onload = resolve));
      return [element.contentWindow];
    },
    await rig.site('other'),
  );
  expect(await session.run(([win]) => win === frames[0], frame)).toBe(true);
});

test('a session or a handle that is awaited or printed makes no call, and is one short line', async ({
  session,
  hub,
}) => {
  const button = await session.run(makeButton);
  const fn = await session.run(() => () => 1);
  const frames = framesTo(session);

  expect(await (async () => button)()).toBe(button);
  expect(await (async () => fn)()).toBe(fn);
  expect(await (async () => session)()).toBe(session);
  for (const text of [inspect(button), `${button}`, JSON.parse(JSON.stringify(button))])
    expect(text).toBe('<button#save.primary.big>');
  expect(inspect(session)).toBe(`[Session ${session.id} ${hub.url}/]`);
  expect(JSON.parse(JSON.stringify(session))).toMatchObject({ id: session.id, connected: true });

  await session.run('0');
  expect(frames).toHaveLength(1);
});

test('a handle is refused in another session', async ({ rig, hub, session }) => {
  const other = await rig.open(hub);
  const button = await session.run(makeButton);
  expect(await rejection(other.session.run((value) => value, { button }))).toMatchObject({
    code: 'WRONG_SESSION',
    message: expect.stringContaining('args[0].button'),
  });
});

test('disposing of a handle undoes nothing in the page, and the handle says so when used', async ({
  session,
}) => {
  const button = await session.run(makeButton);
  const again = await session.run(() => document.querySelector('button')!);
  const read = button.get('id');
  button.dispose();
  button[Symbol.dispose]();

  expect(await read).toBe('save');
  expect((await rejection(button.get('id'))).code).toBe('HANDLE_RELEASED');
  expect((await rejection(session.run((value) => value, button))).code).toBe('HANDLE_RELEASED');
  expect([await again.get('isConnected'), holdings(session).handles]).toEqual([true, 1]);
});

test.runIf(isChromium)(
  'the page lets go of an object once its handle is collected',
  async ({ session, page }) => {
    const handles: Handle[] = [];
    const make = browser(() => ((window as any).ref = new WeakRef(document.createElement('div'))).deref()!);
    await session.run(make).then((handle) => handles.push(handle));
    const isAlive = async () => {
      await session.run('0');
      await collectGarbage([page]);
      return session.run('ref.deref() !== undefined');
    };

    expect(await isAlive()).toBe(true);
    handles.length = 0;
    await expect.poll(isAlive).toBe(false);
  },
);

test('a handle of an ended session rejects with SESSION_CLOSED', async ({ session, page }) => {
  const button = await session.run(makeButton);
  await page.close();
  await session.closed;
  expect(await rejection(button.get('id'))).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unloaded' });
});

test('events and rectangles are snapshots, and node lists are arrays of handles', async ({
  session,
  page,
}) => {
  const button = await session.run(makeButton);
  const clicked = deferred<any>();
  await button.call('addEventListener', 'click', clicked.resolve, { once: true });
  await page.click('#save');

  const event = await clicked.promise;
  expect(event).toMatchObject({
    type: 'click',
    isTrusted: true,
    button: 0,
    shiftKey: false,
    clientX: expect.any(Number),
  });
  expect(event.preventDefault).toBeUndefined();
  expect(await event.target.get('id')).toBe('save');

  expect(await session.run(() => new DOMRect(1, 2, 3, 4))).toEqual({
    x: 1,
    y: 2,
    width: 3,
    height: 4,
    top: 2,
    right: 4,
    bottom: 6,
    left: 1,
  });
  expect((await session.run(() => new CustomEvent('x', { detail: { n: 1 } }))).detail).toEqual({ n: 1 });
  const lists = await session.run(() => [
    document.querySelectorAll('button'),
    document.getElementsByTagName('button'),
  ]);
  expect(inspect(lists, { breakLength: 200 })).toBe(
    '[ [ <button#save.primary.big> ], [ <button#save.primary.big> ] ]',
  );
});

test('a browser function as an argument runs in the page', async ({ session }) => {
  const title = browser((prefix: string) => prefix + document.title);
  expect(await session.run(({ fn }) => fn('>'), { fn: title })).toBe('>tabwire');
});

test("a server or plain function as an argument runs on the server, in the session's scope", async ({
  session,
}) => {
  const plain = (n: number) => [n + 1, currentSession()?.id];
  const results = await session.run((a, b) => Promise.all([a(1), b(2)]), plain, server(plain));
  expect(results).toEqual([
    [2, session.id],
    [3, session.id],
  ]);
});

test('a callback that is sent twice is the same function, and is itself when it comes back', async ({
  session,
}) => {
  const calls: string[] = [];
  const listener = (event: any) => void calls.push(event.type);
  const button = await session.run(makeButton);

  await button.call('addEventListener', 'click', listener);
  await button.call('click');
  await button.call('removeEventListener', 'click', listener);
  await button.call('click');
  expect(await session.run((fn) => fn, listener)).toBe(listener);
  expect(calls).toEqual(['click']);
});

test('the same rules hold from the page to the server', async ({ session }) => {
  const use = server(async (element: Handle<HTMLElement>, add: any, promised: number) => [
    await add(promised, 1),
    element,
  ]);
  const one = server(() => 1);
  const result = await session.run(async () => {
    const [sum, element] = await use(document.body, (a: number, b: number) => a + b, one());
    return [sum, element === document.body];
  });
  expect(result).toEqual([2, true]);
});

test('a callback left over from an ended session rejects with SESSION_CLOSED', async ({ hub, session }) => {
  await session.run(
    (fn) => void ((window as any).left = fn),
    () => 'too late',
  );
  const [next] = await Promise.all([nextSession(hub), hub.restart()]);
  expect(await next.run('left().catch((error) => [error.code, error.reason])')).toEqual([
    'SESSION_CLOSED',
    'restart',
  ]);
});

test('a result with a function under "then" is data, and does not take over the await', async ({
  session,
}) => {
  const { inner } = await session.run(() => ({ inner: { then: () => 'called' } }));
  expect(inspect(await (async () => inner)())).toBe('{ then: [Function then] }');
});
