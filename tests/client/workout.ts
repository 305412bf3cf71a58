// What must work in every page and every supported browser.

import { expect } from 'vitest';
import { PublicError, browser, server, type Session } from 'tabwire';
import { rejection } from '../support/rig.js';

// These functions use no global and no recent syntax, because the page's globals and the browser's age apply to them.
const echo = browser((value: any) => value);
const callBack = browser(async (callback: (n: number) => unknown) => [await callback(1), await callback(2)]);
const drain = browser(async (stream: AsyncIterable<number>) => {
  let sum = 0;
  for await (const item of stream) sum += item;
  return sum;
});

/** Sends each kind of value to the page and back, and uses callbacks, handles, streams and errors. */
export async function expectCallsToWork(session: Session): Promise<void> {
  const shared = { list: [1, undefined, -0, NaN, ['$tag']] };
  const values = {
    twice: [shared, shared],
    big: -(2n ** 70n),
    date: new Date(5),
    pattern: /a+/gi,
    map: new Map<unknown, unknown>([[shared, new Set([1, 'é😀'])]]),
    bytes: new Uint16Array([1, 2, 300]),
    error: Object.assign(new RangeError('Too far'), { code: 7 }),
  };
  expect(await session.run(echo, values)).toEqual(values);
  expect((await session.run(echo, new URL('https://example.test/a?b'))).href).toBe(
    'https://example.test/a?b',
  );
  const file = await session.run(echo, new File(['text'], 'a.txt'));
  expect([file.name, await file.text()]).toEqual(['a.txt', 'text']);

  const double = server((n: number) => 2 * n);
  expect(await session.run(callBack, double)).toEqual([2, 4]);
  const numbers = async function* () {
    yield* [1, 2, 3];
  };
  expect(await session.run(drain, numbers())).toBe(6);
  const root = await session.run(() => document.firstElementChild!);
  expect(await session.run((element) => element.localName, root)).toBe('html');

  expect(await rejection(session.run('null.missing'))).toMatchObject({ name: 'TypeError' });
  const refuse = server(() => Promise.reject(new PublicError('No')));
  expect(await rejection(session.run(callBack, refuse))).toMatchObject({
    name: 'PublicError',
    message: 'No',
  });
}

/** Cuts the socket while a call is under way. The same session must go on. */
export async function expectToResume(session: Session, proxy: { cut(): void }): Promise<void> {
  const cut = server((n: number) => (n === 1 && proxy.cut(), n));
  expect(await session.run(callBack, cut)).toEqual([1, 2]);
}

/** Causes one record of each type. The hub must record, and the page's site must answer `/missing` with 404. */
export async function expectRecording(session: Session, { hasConsole = true } = {}): Promise<void> {
  await session.run(async () => {
    console.log('Hello', [1]);
    const script = document.createElement('script');
    script.text = 'null.missing';
    document.firstElementChild!.appendChild(script);
    await window.fetch('/missing');
  });
  const expected = [
    { type: 'navigation' },
    ...(hasConsole ? [{ type: 'console', text: 'Hello [ 1 ]' }] : []),
    { type: 'error', message: expect.stringContaining('null') },
    { type: 'request', kind: 'fetch', status: 404 },
  ];
  await expect
    .poll(() => session.tab.records(), { timeout: 15_000 })
    .toEqual(expect.arrayContaining(expected.map((record) => expect.objectContaining(record))));
}
