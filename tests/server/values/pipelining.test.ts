import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { deferred, rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const increment = browser((n: number) => n + 1);
const waitFor = browser((get: () => Promise<any>) => get());
const record = browser((entry: unknown) => void ((window as any).order ??= []).push(entry));

test('a chain of dependent calls leaves before the first answer', async ({ session }) => {
  const frames = framesTo(session);
  let result = session.run(async (n) => n + 1, 0);
  for (let step = 1; step < 4000; step++) result = session.run(increment, result);

  await new Promise((resolve) => process.nextTick(resolve));
  expect(frames.join().match(/\$input/g)).toHaveLength(3999);
  expect(await result).toBe(4000);
});

test('a promised element is the very element, at any depth of the arguments', async ({ session }) => {
  const element = session.run(async () => document.createElement('div'));
  const isSame = await session.run(
    (a: any, { list, map, set }: any) =>
      a instanceof HTMLDivElement && a === list[0] && map.get(a) === a && set.has(a),
    element,
    { list: [element], map: new Map([[element, element]]), set: new Set([element]) },
  );
  expect(isSame).toBe(true);
});

test('a settled call, a call to another session and any other promise serve as arguments', async ({
  rig,
  hub,
  session,
}) => {
  const settled = session.run(() => document.body);
  await settled;
  const other = await rig.open(hub);

  const args = [settled, other.session.run(increment, 1), Promise.resolve('plain')] as const;
  expect(await session.run((body, n, text) => [body === document.body, n, text], ...args)).toEqual([
    true,
    2,
    'plain',
  ]);
  expect((await rejection(other.session.run((body) => body, settled))).code).toBe('WRONG_SESSION');
});

test('a result that is already on its way back serves too', async ({ session }) => {
  let dependent: Promise<number> | undefined;
  // The callback and the result travel in one frame, so the callback runs when only the page knows the result.
  const first = session.run(
    (tell) => (void tell(), 41),
    () => void (dependent = session.run(increment, first)),
  );
  await first;
  expect(await dependent).toBe(42);
});

test('a dependent call starts when its inputs settle, and holds up no later call', async ({ session }) => {
  const gate = deferred<string>();
  const dependent = session.run(
    record,
    session.run(waitFor, () => gate.promise),
  );
  await session.run(record, 'later');
  gate.resolve('dependent');
  await dependent;
  expect(await session.run('order')).toEqual(['later', 'dependent']);
});

test('a dependent call takes over the failure of its input, and does not run', async ({ session }) => {
  const failure = new RangeError('from the server');
  const inputs = [
    () => session.run(() => Promise.reject(new RangeError('from the page'))),
    () => session.with({ timeout: 20 }).run(() => new Promise(() => {})),
    () => Promise.reject(failure),
    () => session.run(() => failure),
  ];

  const errors = [];
  for (const input of inputs)
    errors.push(await rejection(session.run(record, session.run(increment, input() as any))));
  expect(errors.map((error) => error.code ?? error.message)).toEqual([
    'from the page',
    'TIMEOUT',
    'from the server',
    'NOT_SHIPPABLE',
  ]);
  expect(errors[2]).toBe(failure);
  expect(await session.run('window.order')).toBeUndefined();
});

test('calls from the page to the server are pipelined as well', async ({ session }) => {
  const slow = server(async (n: number) => n + 1);
  const fail = server((): number => {
    throw new Error('no');
  });
  expect(await session.run(() => slow(slow(slow(0))))).toBe(3);
  expect(await session.run(() => slow(fail()).catch((error) => error.code))).toBe('SERVER_ERROR');
});

test('a promise that is passed twice may come to any value', async ({ session }) => {
  const same = server((value: any) => value);
  const pair = server((a: any, b: any) => [a, b]);
  const twice = browser((value: any) => {
    const promised = same(value);
    return pair(promised, promised);
  });
  for (const value of [1, 0, '', null, undefined])
    expect(await session.run(twice, value)).toEqual([value, value]);
});

test('a promised node list is an array, whether or not its call has settled', async ({ session }) => {
  const list = () => session.run(() => document.querySelectorAll('p'));
  const ids = (promised: any) =>
    session.run((all: any) => all.map((element: Element) => element.id), promised);
  const settled = list();
  await settled;
  expect([await ids(settled), await ids(list())]).toEqual([['tabwire-status'], ['tabwire-status']]);
});
