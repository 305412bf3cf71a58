import { openAsBlob, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { scratchFolder } from '../../support/scratch.js';
import { deferred, rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const echo = browser((value: any) => value);

test('a hidden toJSON is ignored, and a getter is read once', async ({ session }) => {
  const hidden = (value: object) => Object.defineProperty(value, 'toJSON', { value: () => 'hidden' });
  const [shared, b, c] = [{ s: 1 }, { b: 2 }, { c: 3 }];
  const copy = await session.run(echo, [hidden({ x: [0] }), hidden([1]), shared, b, c, shared]);
  expect(copy).toEqual([{ x: [0] }, [1], shared, b, c, shared]);
  expect(copy[5]).toBe(copy[2]);

  let reads = 0;
  const getter = { get: () => ++reads, enumerable: true };
  const counting = [Object.defineProperty({}, 'n', getter), Object.defineProperty([], 0, getter)];
  expect([await session.run(echo, counting), reads]).toEqual([[{ n: 1 }, [2]], 2]);
});

test('primitives arrive as themselves', async ({ session }) => {
  const values = [
    undefined,
    null,
    true,
    0,
    -0,
    NaN,
    Infinity,
    -Infinity,
    5e-324,
    2n ** 80n,
    -7n,
    '',
    'a\0b',
    '\ud800',
    '😀',
    '$ref',
  ];
  const show = (all: unknown[]) =>
    all.map((value) => `${typeof value} ${Object.is(value, -0) ? '-0' : value}`);
  for (const value of values) expect(await session.run(echo, value)).toBe(value);
  expect(await session.run(show, values)).toEqual(show(values));
});

test('built-in objects arrive as equal copies of the same class', async ({ session }) => {
  const values = [
    { a: [1, { b: undefined }] },
    [[], [undefined]],
    new Date(86_400_000),
    /a\/\p{L}/giu,
    new URL('https://example.com/a?b#c'),
    new Map<unknown, unknown>([
      [{ k: 1 }, [2]],
      [NaN, undefined],
    ]),
    new Set([1, [2], 'x']),
  ];
  expect(await session.run(echo, values)).toStrictEqual(values);
  expect(await session.run((all) => all.map((value) => value.constructor.name), values)).toEqual([
    'Object',
    'Array',
    'Date',
    'RegExp',
    'URL',
    'Map',
    'Set',
  ]);
  expect((await session.run(echo, new Date(NaN))).getTime()).toBeNaN();
});

test('cycles and shared references are kept, also between arguments', async ({ session }) => {
  const shared = { map: new Map(), when: new Date(0) } as any;
  shared.map.set(shared, [shared.when]);

  expect(await session.run((a, b) => a === b[0], shared, [shared])).toBe(true);
  const back = await session.run(echo, shared);
  expect(back.map.get(back)[0]).toBe(back.when);
});

test('values from another realm are copied, on both sides', async ({ session }) => {
  const source =
    '({ list: [1], date: new Date(5), map: new Map([[1, 2]]), error: new TypeError("x"), bytes: new Uint8Array(2) })';
  const expected = {
    list: [1],
    date: new Date(5),
    map: new Map([[1, 2]]),
    error: new TypeError('x'),
    bytes: new Uint8Array(2),
  };

  expect(await session.run(echo, runInNewContext(source))).toStrictEqual(expected);
  const fromFrame = (text: string) =>
    (document.body.appendChild(document.createElement('iframe')).contentWindow as any).eval(text);
  expect(await session.run(fromFrame, source)).toStrictEqual(expected);
});

test('any key is data, and no prototype changes', async ({ session }) => {
  const text =
    '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"toJSON":1,"then":2,"":3,"length":1e9}';
  const value = { ...JSON.parse(text), when: new Date(0) };
  const dated = Object.defineProperty({}, '__proto__', { value: new Date(0), enumerable: true });

  const [back, backDated] = await session.run(echo, [value, dated]);
  expect(JSON.stringify(back)).toBe(JSON.stringify(value));
  expect(Object.getPrototypeOf(back)).toBe(Object.prototype);
  expect(Object.getPrototypeOf(backDated)).toBe(Object.prototype);
  expect(Object.entries(backDated)).toEqual([['__proto__', new Date(0)]]);
  expect(['polluted' in {}, await session.run(() => 'polluted' in {})]).toEqual([false, false]);
});

test("data shaped like the codec's own tags stays data", async ({ session }) => {
  const values = [
    ['$undef'],
    ['$ref', 0],
    ['$'],
    ['$', '$'],
    ['$handle', 1, 'x'],
    { a: ['$callback', 1] },
    ['$date', new Date(0)],
  ];
  expect(await session.run(echo, values)).toStrictEqual(values);
  expect(await session.run((...args) => args, '$undef', 1)).toEqual(['$undef', 1]);
});

test('bytes arrive as a copy of the same class, and are not sent as text', async ({ session }) => {
  const big = new Uint8Array(1_000_000).map((_, index) => index);
  const values = [
    new Uint8Array([1, 2, 3]).buffer,
    new Uint8Array([9, 1, 2, 9]).subarray(1, 3),
    new Float64Array([0.5, -0]),
    new BigInt64Array([-1n]),
    new Int16Array(0),
    new DataView(new Uint8Array([1, 2, 3]).buffer),
  ];
  const frames = framesTo(session);

  expect(await session.run(echo, values)).toStrictEqual(values);
  expect(await session.run(echo, Buffer.from('hi'))).toStrictEqual(new Uint8Array([104, 105]));
  expect(Buffer.compare(await session.run(echo, big), big)).toBe(0);
  expect(frames.join().length).toBeLessThan(2000);
});

test('a value is copied when the call is made, and shares no memory with its neighbours', async ({
  session,
}) => {
  const [list, bytes] = [[1], new Uint8Array([1])];
  const call = session.run(echo, [list, bytes]);
  list[0] = bytes[0] = 2;
  const back = await call;
  expect(back).toEqual([[1], new Uint8Array([1])]);
  expect(back[1].buffer.byteLength).toBe(1);
});

test('large results do not mix, although the page uses their memory again', async ({ session }) => {
  const filled = browser((fill: number, length: number) => new Uint8Array(length).fill(fill));
  for (let round = 0; round < 4; round++) {
    const lengths = [300_000, 200_000, 300_000, 70_000].slice(round);
    const results = await Promise.all(
      lengths.map((length, n) => session.run(filled, 10 * round + n, length)),
    );
    expect(results.map((bytes) => [bytes.length, ...new Set(bytes)])).toEqual(
      lengths.map((length, n) => [length, 10 * round + n]),
    );
  }
});

test('blobs and files arrive whole, and later calls wait their turn', async ({ session }) => {
  const file = new File(['héllo'], 'a.txt', { type: 'text/plain', lastModified: 5 });
  const log = browser((entry: any) => ((window as any).order ??= []).push(entry.name ?? entry));
  await Promise.all([session.run(log, 1), session.run(log, file), session.run(log, 3)]);
  expect(await session.run('order')).toEqual([1, 'a.txt', 3]);

  const [backFile, backBlob] = await session.run(echo, [file, new Blob(['x'], { type: 'a/b' })]);
  expect(backFile).toBeInstanceOf(File);
  expect([backFile.name, backFile.type, backFile.lastModified, await backFile.text()]).toEqual([
    'a.txt',
    'text/plain',
    5,
    'héllo',
  ]);
  expect([backBlob instanceof File, backBlob.type, await backBlob.text()]).toEqual([false, 'a/b', 'x']);
});

test('a file that cannot be read fails only its own call, in either direction', async ({ session, rig }) => {
  const folder = scratchFolder();
  rig.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'file'), 'before');
  const blob = await openAsBlob(join(folder, 'file'));
  writeFileSync(join(folder, 'file'), 'changed since');

  const [broken, next] = [rejection(session.run(echo, [blob, () => 1])), session.run(echo, 1)];
  expect([(await broken).code, await next]).toEqual(['NOT_SERIALIZABLE', 1]);
  expect(
    await session.run(
      (get) => get().catch((error) => error.code),
      () => blob,
    ),
  ).toBe('NOT_SERIALIZABLE');
});

test('any other server value is refused with its path', async ({ session }) => {
  class Database {}
  for (const [args, words] of [
    [[{ user: { db: new Database() } }], 'args[0].user.db is an instance of Database'],
    [[1, [Symbol('s')]], 'args[1][0] is a symbol'],
    [[new WeakMap()], 'args[0] is an instance of WeakMap'],
    [[() => 1, session], 'args[1] is an instance of'],
  ] as const) {
    const error = await rejection(session.run(echo as any, ...args));
    expect(error.code).toBe('NOT_SERIALIZABLE');
    expect(error.message).toContain(words);
  }

  const leak = server(() => ({ db: new Database() }));
  expect(await session.run(() => leak().catch((error) => `${error.code} ${error.message}`))).toMatch(
    /^NOT_SERIALIZABLE result\.db/,
  );
  expect(await session.run(echo, 'still here')).toBe('still here');
});

test('a value over the size limit fails only its own call', async ({ rig }) => {
  const { session } = await rig.open(await rig.hub({ limits: { messageBytes: 10_000 } }));
  const gate = deferred<string>();
  const pending = session.run(
    (wait) => wait(),
    () => gate.promise,
  );

  expect(await session.run(() => 'x'.repeat(9998))).toHaveLength(9998);
  for (const tooLarge of [
    session.run(() => 'x'.repeat(9999)),
    session.run(() => 'é'.repeat(5000)),
    session.run(() => new Uint8Array(10_001)),
    session.run(() => new Array(2 ** 32 - 1)),
    session.run(echo, 'x'.repeat(10_000)),
  ].map(rejection)) {
    expect(await tooLarge).toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringContaining('limits.messageBytes'),
    });
  }

  gate.resolve('done');
  expect(await pending).toBe('done');
});

test('nesting of 1,000 passes, and more fails its own call', async ({ session }) => {
  const nest = browser((depth: number) =>
    Array.from({ length: depth }).reduce<any>((inner) => ({ inner }), 0),
  );
  const depthOf = (value: any): number => (value ? 1 + depthOf(value.inner) : 0);

  const deep = await session.run(nest, 1000);
  expect(depthOf(await session.run(echo, deep))).toBe(1000);
  expect((await rejection(session.run(echo, [deep]))).code).toBe('TOO_LARGE');
  expect((await rejection(session.run(nest, 100_000))).code).toBe('TOO_LARGE');
});

const SABOTAGE = `<script>
  window.Promise = class { constructor() { throw new Error('not a promise'); } };
  JSON.stringify = () => '"wrong"';
  JSON.parse = () => 'wrong';
  Array.prototype.toJSON = function () { return 'wrong'; };
  Object.prototype.toJSON = function () { return 'wrong'; };
</script>`;

test.for(['before', 'after'])(
  'calls work in a page that replaces Promise and JSON %s the agent loads',
  async (when, { rig, hub }) => {
    const tag = `<script src="${hub.url}/j"></script>`;
    const { session } = await rig.open(
      hub,
      await rig.site(when === 'before' ? SABOTAGE + tag : tag + SABOTAGE),
    );
    const double = server((list: number[]) => [...list, ...list]);

    const result = await session.run(
      async (value) => [value.list instanceof Array, await double(value.list), value],
      { list: [1], when: new Date(0) },
    );
    expect(result).toEqual([true, [1, 1], { list: [1], when: new Date(0) }]);
    expect(await session.run(() => [([] as any).toJSON(), JSON.stringify(1)])).toEqual(['wrong', '"wrong"']);
  },
);
