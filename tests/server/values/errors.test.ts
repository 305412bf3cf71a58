import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { inspect } from 'node:util';
import { expect } from 'vitest';
import * as v from 'valibot';
import { z } from 'zod';
import { PublicError, TabwireError, browser, server } from 'tabwire';
import { rejection, test } from '../../support/rig.js';
import { framesTo } from '../../support/wire.js';

const FILE = import.meta.filename;
/** `file:line:` of the line of this file that ends in the comment `mark`. */
const placeOf = (mark: string) =>
  `${FILE}:${
    readFileSync(FILE, 'utf8')
      .split('\n')
      .findIndex((line) => line.endsWith(`// ${mark}`)) + 1
  }:`;

const caught = browser((call: () => Promise<unknown>) =>
  call().catch((error) => ({
    ...error,
    name: error.name,
    message: error.message,
    stack: error.stack,
    cause: error.cause,
  })),
);

test('whatever the page throws, the caller catches whole', async ({ session }) => {
  for (const thrown of ['a string', 0, undefined, null, { plain: true }]) {
    expect(
      await rejection(
        session.run((value) => {
          throw value;
        }, thrown),
      ),
    ).toEqual(thrown);
  }

  const error = await rejection(
    session.run(() => {
      throw Object.assign(new TypeError('outer', { cause: new RangeError('inner') }), {
        code: 'E_X',
        element: document.body,
      });
    }),
  );
  expect(error).toBeInstanceOf(TypeError);
  expect(error).toMatchObject({ name: 'TypeError', message: 'outer', code: 'E_X' });
  expect(error.cause).toStrictEqual(new RangeError('inner'));
  expect(await error.element.get('tagName')).toBe('BODY');
});

test('each built-in error class is kept, and a subclass keeps its name', async ({ session }) => {
  const [aggregate, dom, custom, ...plain] = await session.run(
    () =>
      [
        new AggregateError([new URIError('a')], 'many'),
        new DOMException('gone', 'NotFoundError'),
        new (class extends RangeError {
          name = 'MyError';
        })('mine'),
        ...[Error, SyntaxError, ReferenceError, EvalError].map((Class) => new Class('x')),
      ] as any[],
  );

  expect([aggregate instanceof AggregateError, aggregate.errors]).toEqual([true, [new URIError('a')]]);
  expect([dom instanceof DOMException, dom.name, dom.message, dom.code]).toEqual([
    true,
    'NotFoundError',
    'gone',
    8,
  ]);
  expect([custom instanceof RangeError, custom.name]).toEqual([true, 'MyError']);
  expect(plain.map((error) => error.constructor)).toEqual([Error, SyntaxError, ReferenceError, EvalError]);
});

test('an error with a field that cannot be sent arrives without that field', async ({ session }) => {
  const error = await rejection(
    session.run(() => {
      throw Object.assign(new TypeError('kept'), { code: 1, tag: Symbol() });
    }),
  );
  expect([error instanceof TypeError, error.message, { ...error }]).toEqual([true, 'kept', { code: 1 }]);
});

test("a page's stack names the user's file and line, and is joined to the call site", async ({ session }) => {
  const inner = browser((value: any) => {
    const padding = 1;
    return value.missing.field + padding; // inner
  });
  const outer = browser(() => 1 + inner.local({})); // outer
  async function caller() {
    await session.run(outer);
  }

  const lines = (await rejection(caller())).stack.split('\n');
  expect(lines[0]).toMatch(/^TypeError: /);
  expect(lines[1]).toContain(placeOf('inner'));
  expect(lines[2]).toContain(placeOf('outer'));
  expect(lines[3]).toMatch(/at (async )?caller \(.*errors\.test\.ts:/);
});

test('inline functions with the same text each name their own line', async ({ session }) => {
  const first = await rejection(session.run(() => (null as any).x)); // first
  const second = await rejection(session.run(() => (null as any).x)); // second
  expect(first.stack.split('\n')[1]).toContain(placeOf('first'));
  expect(second.stack.split('\n')[1]).toContain(placeOf('second'));
});

test("tabwire's own errors name the call site too", async ({ session }) => {
  async function impatient() {
    await session.with({ timeout: 10 }).run(() => new Promise(() => {}));
  }
  expect((await rejection(impatient())).stack).toMatch(/at (async )?impatient/);
});

test("a page's error prints without its escape codes", async ({ session }) => {
  const error = await rejection(
    session.run(() => {
      throw new Error('\x1b[2Ja', { cause: new Error('\x1b]0;b\x07') });
    }),
  );
  expect(error.message).toBe('\x1b[2Ja');
  expect(inspect(error)).not.toContain('\x1b');
});

test('the page gets SERVER_ERROR and no path, and the log has the original', async ({ session, rig }) => {
  const frames = framesTo(session);
  const seen: any = await session.run(caught, () => readFile('/no/such/secret.txt'));

  expect(seen).toMatchObject({
    name: 'TabwireError',
    code: 'SERVER_ERROR',
    message: expect.stringContaining(seen.logId),
  });
  expect(frames.join()).not.toMatch(/secret\.txt|ENOENT|errors\.test/);
  expect(rig.logs).toEqual([expect.stringMatching(new RegExp(`${seen.logId}.*ENOENT.*secret\\.txt`))]);
});

test("if the page lets a server's error pass, the caller gets the original", async ({ session }) => {
  const original = new Error('original');
  const fail = server(() => Promise.reject(original));
  const echo = server((value: unknown) => value);

  expect(await rejection(session.run(() => fail()))).toBe(original);
  // As a mere value it stays what the page saw, or an echo would hand the original to the page.
  expect(
    await session.run(() =>
      fail()
        .catch(echo)
        .then((error: any) => error.code),
    ),
  ).toBe('SERVER_ERROR');
});

test('a PublicError reaches the page with its fields, but with no stack and no cause', async ({
  session,
  rig,
}) => {
  const thrown = Object.assign(new PublicError('Name taken', { cause: new Error('SQL') }), { field: 'name' });
  expect(await session.run(caught, () => Promise.reject(thrown))).toEqual({
    name: 'PublicError',
    message: 'Name taken',
    field: 'name',
    stack: 'PublicError: Name taken',
  });
  expect(rig.logs).toEqual([]);
});

test('with exposeErrors the page sees the error, but never a server stack', async ({ rig }) => {
  const { session } = await rig.open(await rig.hub({ exposeErrors: true }));
  const frames = framesTo(session);
  const thrown = Object.assign(new RangeError('shown', { cause: new Error('why') }), {
    code: 7,
    pool: new WeakMap(),
  });

  expect(await session.run(caught, () => Promise.reject(thrown))).toMatchObject({
    name: 'RangeError',
    message: 'shown',
    code: 7,
    cause: { message: 'why' },
  });
  await session.run((value) => void value, new Error('as a value'));
  expect(frames.join()).not.toContain('errors.test');
});

test("a server function's arguments are checked by its schemas", async ({ session, rig }) => {
  const calls: unknown[][] = [];
  const isFree = v.pipeAsync(
    v.string(),
    v.checkAsync(async (name) => name !== 'root', 'taken'),
  );
  const save = server((...args) => calls.push(args), {
    args: [z.object({ age: z.coerce.number().min(18) }), isFree],
  });
  const attempt = (...args: any[]) =>
    session.run((all: [any, any]) => save(...all).catch((error) => `${error.code} ${error.message}`), args);

  expect(await attempt({ age: '20' }, 'ada', 'extra')).toBe(1);
  expect(await attempt({ age: 3 }, 'ada')).toMatch(/^INVALID_ARGUMENTS args\[0\]\.age: /);
  expect(await attempt({ age: 20 }, 'root')).toBe('INVALID_ARGUMENTS args[1]: taken');
  expect(await rejection(save({ age: 3 }, 'ada'))).toBeInstanceOf(TabwireError);
  expect([calls, rig.logs]).toEqual([[[{ age: 20 }, 'ada']], []]);

  // What another function refuses, deeper in the call, is not about what the tab sent.
  expect(await session.run(caught, () => save({ age: 3 }, 'ada'))).toMatchObject({ code: 'SERVER_ERROR' });
});
