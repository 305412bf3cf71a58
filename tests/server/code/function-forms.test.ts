import { expect } from 'vitest';
import { browser, server } from 'tabwire';
import { rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const one = browser(() => 1);

test("a getter's and a setter's function run", async ({ session }) => {
  const accessors = {
    get size() {
      return 1 + one.local();
    },
    set size(value: number) {
      document.title = String(value);
    },
  };
  const { get, set } = Object.getOwnPropertyDescriptor(accessors, 'size')!;
  expect(await session.run(get!)).toBe(2);
  await session.run(set!, 7);
  expect(await session.run('document.title')).toBe('7');
});

test('a function runs in whatever form it was written', async ({ session }) => {
  const key = 'computed';
  const größe = browser((größen: number[]) => größen.length);
  const methods = {
    plain(a: number) {
      return a + one.local();
    },
    async 'with spaces'(a: number) {
      return a + 1;
    },
    [key](a: number) {
      return a + 1;
    },
    function(a: number) {
      return a + 1;
    },
  };
  class Tools {
    static shared(a: number) {
      return a + 1;
    }
    async own(a: number) {
      return a + 1;
    }
  }
  const functions = [
    ...Object.values(methods),
    Tools.shared,
    new Tools().own,
    (a: number, b = one.local(), ...rest: number[]) => a + b + rest.length,
    function factorial(a: number): number {
      return a < 1 ? 2 : factorial(a - 1);
    },
    (a: number) => größe.local([a, a]),
    function (this: unknown, a: number) {
      return a + arguments.length + (this === undefined ? 0 : 9);
    },
    (a: number) => {
      class Base {
        value = a;
        get() {
          return this.value;
        }
      }
      return new (class extends Base {
        get() {
          return super.get() + 1;
        }
      })().get();
    },
    async (a: number) =>
      a + (await import(/* @vite-ignore */ `data:text/javascript,export default ${a}`)).default,
  ];

  for (const fn of functions) {
    expect(await session.run(fn as any, 1), String(fn)).toBe(2);
    expect(await session.run(browser(fn as any), 1), String(fn)).toBe(2);
  }
  const { value } = await (
    await session.run(
      {
        async *items() {
          yield 2;
        },
      }.items,
    )
  ).next();
  expect(value).toBe(2);
});

test('what has no source, or needs the server code around it, is refused before anything is sent', async ({
  session,
}) => {
  class Holder {
    #secret = 1;
    arrow = () => this;
    usesPrivate() {
      return this.#secret;
    }
  }
  const outer = function () {
    // eslint-disable-next-line prefer-rest-params
    return () => arguments;
  };
  const frames = framesTo(session);

  for (const [fn, words] of [
    [(() => 1).bind(null), 'bound or native'],
    [Math.max, 'bound or native'],
    [browser(parseInt), 'bound or native'],
    [new Holder().arrow, '"this"'],
    [new Holder().usesPrivate, '#secret'],
    [outer(), '"arguments"'],
    [
      {
        up() {
          return super.toString();
        },
      }.up,
      '"super"',
    ],
    [() => import.meta.url, 'import.meta'],
    [server(() => 1), 'server function'],
    ['1 +', 'not valid JavaScript'],
  ] as const) {
    expect(await rejection(session.run(fn as any))).toMatchObject({
      code: 'NOT_SHIPPABLE',
      message: expect.stringContaining(words),
    });
  }
  expect((await rejection(session.run(5 as any))).code).toBe('INVALID_ARGUMENTS');
  expect(frames).toEqual([]);
});

test('the result of a source string is its last expression', async ({ session }) => {
  for (const [source, expected, ...args] of [
    ['document.title', 'tabwire'],
    ['const a = 2; a * 3;; // six', 6],
    ['{ a: 1 }', { a: 1 }],
    ['const b = await Promise.resolve(1)\nb + 1', 2],
    ['if (true) return 5; 6', 5],
    ['let c = 1', undefined],
    ['', undefined],
    ['function twice(n) { return n * 2 }\ntwice(4)', 8],
    ['leaked = 3; window.leaked', 3],
    ['this === window', true],
    ['arguments[0] + 1', 3, 2],
    ['(a, b) => a + b', 3, 1, 2],
    ['1) + (2', 'NOT_SHIPPABLE'],
  ] as const) {
    expect(await session.run(source, ...args).catch((error) => error.code ?? error), source).toEqual(
      expected,
    );
  }
});

test('marking takes only a plain function and known options', () => {
  expect(() => browser('1' as any)).toThrow('browser() takes a function, not a string.');
  expect(() => browser(one)).toThrow(/marked already/);
  expect(() => server(one)).toThrow(/marked already/);
  expect(() => browser(() => 1, { timout: 1 } as any)).toThrow(
    'browser() has no option "timout". It has: timeout.',
  );
  expect(() => server(() => 1, { args: [String] } as any)).toThrow(/Standard Schemas/);
});
