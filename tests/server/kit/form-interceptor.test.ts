// The test plays the tab here, so that it can answer what the kit in a page never would.

import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { PublicError, browser, server, ui } from 'tabwire';
import { markOf, type BrowserDefinition } from '../../../server/code/marks.js';

function interceptorOf(helper: unknown) {
  const interceptor = (markOf(helper) as BrowserDefinition).interceptor!;
  return (invoke: (...args: any[]) => Promise<unknown>, args: unknown[]) =>
    interceptor(invoke, args, () => {});
}

/** Submits `values`, and claims success whatever the server says. */
async function submit(options: object, values: unknown, origins?: unknown) {
  let problems: unknown;
  const tab = async (...[, , , check]: any[]) => {
    problems = await check(values, origins);
    return values;
  };
  const answer = await interceptorOf(ui.modalDialog)(tab, ['', '', options]).catch((error) => error.code);
  return { answer, problems };
}

/** The options as the tab gets them. */
async function sent(options: unknown) {
  let seen: any;
  await interceptorOf(ui.form)(async (_, given) => ((seen = given), null), ['body', options]);
  return seen;
}

const choice = { type: 'choice', choices: ['a', 1] };

test.for([
  [{}, 5],
  [{}, undefined],
  [{}, 'two\nlines'],
  [{ required: true }, '  '],
  [{ type: 'email' }, 'nobody'],
  [{ type: 'url' }, 'javascript:alert(1)'],
  [{ type: 'integer' }, 1.5],
  [{ type: 'integer' }, 2 ** 53],
  [{ type: 'integer' }, '1'],
  [{ type: 'number' }, NaN],
  [{ type: 'number', required: true }, null],
  [{ type: 'boolean' }, 'true'],
  [{ type: 'boolean', required: true }, false],
  [{ type: 'date' }, '2031-02-30'],
  [{ type: 'datetime' }, new Date(NaN)],
  [{ type: 'file' }, { name: 'a.txt' }],
  [{ type: 'file', multiple: true }, [null]],
  [choice, 'b'],
  [choice, '1'],
  [choice, ['a']],
  [{ ...choice, multiple: true }, ['a', 'a']],
  [{ ...choice, multiple: true }, ['a', 'b']],
  [{ ...choice, multiple: true, required: true }, []],
  [{ type: 'group', fields: {} }, null],
  [{ type: 'list', of: 'A' }, { length: 1 }],
  [{ type: 'list', of: 'A', required: true }, []],
  [{ type: 'list', of: 'A', validate: z.array(z.string()).max(1) }, ['a', 'b']],
  [{ type: 'integer', validate: z.number().min(18) }, 17],
  [{ validate: () => false }, 'a'],
  [{ validate: () => new Error('Returned, not thrown') }, 'a'],
  [{ validate: server(() => 'No.') }, 'a'],
])('the field %j does not take %j', async ([field, value]) => {
  expect(await submit({ fields: { a: field } }, { a: value })).toEqual({
    answer: 'INVALID_ARGUMENTS',
    problems: [{ path: 'a', message: expect.any(String) }],
  });
});

test('a list that repeats one long row is refused before it is walked', async () => {
  const fields = { a: { type: 'list', of: { type: 'list', of: 'Cell' } } };
  const { answer, problems } = await submit({ fields }, { a: Array(6000).fill(Array(6000).fill('')) });
  expect([answer, (problems as any)[0].message]).toEqual(['INVALID_ARGUMENTS', 'There are too many rows.']);
});

test('an answer that skips the check is refused', async () => {
  const call = interceptorOf(ui.modalDialog)(async () => ({ a: 'fine' }), ['', '', { fields: { a: 'A' } }]);
  await expect(call).rejects.toMatchObject({ code: 'INVALID_ARGUMENTS' });
});

test('fixed fields keep their values, and keys that are no field are dropped', async () => {
  const fields = {
    id: { type: 'hidden' },
    role: { readOnly: true },
    plan: { disabled: true, default: 'free' },
    limits: { type: 'group', readOnly: true, fields: { seats: { type: 'integer', default: 1 } } },
  };
  const claimed = { id: 2, role: 'admin', plan: 'gold', limits: { seats: 99 }, isAdmin: true };
  const { answer } = await submit({ fields, values: { id: 1, role: 'guest' } }, claimed);
  expect(answer).toEqual({ id: 1, role: 'guest', plan: 'free', limits: { seats: 1 } });
});

test('a row has the fixed values of one first row, which no other row can have too', async () => {
  const fields = { rows: { type: 'list', of: { type: 'group', fields: { id: { type: 'hidden' } } } } };
  const options = { fields, values: { rows: [{ id: 10 }, { id: 11 }] } };
  const claimed = { rows: Array(4).fill({ id: 99 }) };
  const ids = async (origins: unknown) =>
    (await submit(options, claimed, origins)).answer.rows.map((row: any) => row.id);

  expect(await ids(new Map([['rows', [1, 1, 7, 'length']]]))).toEqual([11, null, null, null]);
  expect(await ids('nonsense')).toEqual([null, null, null, null]);
});

test('the tab gets no schema, and of a record only what the fields name', async () => {
  const inPage = browser(() => true);
  const options = await sent({
    fields: {
      name: { validate: z.string() },
      nick: { validate: inPage },
      home: { type: 'group', fields: { city: '' } },
    },
    values: { name: 'Ada', passwordHash: 'secret', home: { city: 'London', alarmCode: 1234 } },
    validate: z.object({}),
  });
  expect(options.values).toEqual({ name: 'Ada', nick: '', home: { city: 'London' } });
  expect([typeof options.fields.name.validate, options.fields.nick.validate, options.validate]).toEqual([
    'function',
    inPage,
    undefined,
  ]);
});

test("a filter or a validator on the server sees only its field's type, whatever the tab passes", async () => {
  const [filter, validate] = [vi.fn(), vi.fn()];
  const tab = async (...[, { fields }]: any[]) => {
    await fields.a.filter({ $ne: null });
    expect(await fields.a.validate({ $ne: null })).toBe('This value is not valid.');
    return null;
  };
  await interceptorOf(ui.form)(tab, ['body', { fields: { a: { filter, validate } } }]);
  expect([filter.mock.calls, validate.mock.calls]).toEqual([[['']], []]);
});

test.for([
  [{ home: { city: 'No.' } }, 'home.city', 'No.'],
  [{ 'home.city': 'No.' }, 'home.city', 'No.'],
  [{ pets: [{}, { name: false }] }, 'pets.1.name', 'This value is not valid.'],
  [{ name: ['No.'] }, 'name', 'No.'],
  [{ name: new Error('Private') }, 'name', 'This value is not valid.'],
  [[new PublicError('No.')], '', 'No.'],
])('the verdict %j is a refusal', async ([verdict, path, message]) => {
  expect(await submit({ validate: () => verdict }, {})).toEqual({
    answer: 'INVALID_ARGUMENTS',
    problems: [{ path, message }],
  });
});

test("a button's action gets nothing from the tab, and gives it nothing", async () => {
  const action = vi.fn(() => ({ passwordHash: 'secret' }));
  const results: unknown[] = [];
  const tab = async (...[, { buttons }]: any[]) => (results.push(await buttons[0].action('force')), null);
  await interceptorOf(ui.form)(tab, ['body', { buttons: [{ label: 'Save', action }] }]);
  expect([action.mock.calls, results]).toEqual([[[]], [undefined]]);
});

test.for([
  ['dismissed', async () => null],
  ['aborted', () => Promise.reject(new Error('Aborted'))],
] as const)('a tab can run none of the functions of a form that was %s', async ([, end]) => {
  const fn = vi.fn();
  const options = {
    fields: { a: { filter: fn, validate: fn } },
    validate: fn,
    buttons: [{ label: 'Approve', action: fn }],
  };
  let kept: any[] = [];
  await interceptorOf(ui.form)((...args) => ((kept = args), end()), ['body', options]).catch(() => {});

  const [, { fields, buttons }, check] = kept;
  await Promise.all([fields.a.filter('a'), fields.a.validate('a'), buttons[0].action(), check({ a: 'a' })]);
  expect(fn).not.toHaveBeenCalled();
});

test('a tab gets one attempt at a time, and none after the one that passed', async () => {
  const validate = vi.fn(async ({ code }) => code.startsWith('good'));
  const tab = async (...[, , check]: any[]) => {
    await Promise.all(['bad 1', 'bad 2', 'good 1'].map((code) => check({ code })));
    await check({ code: 'good 2' });
    await check({ code: 'good 3' });
    return true;
  };
  const answer = await interceptorOf(ui.form)(tab, ['body', { fields: { code: 'Code' }, validate }]);
  expect(answer).toEqual({ code: 'good 2' });
  expect(validate.mock.calls).toEqual([[{ code: 'bad 1' }], [{ code: 'good 2' }]]);
});

test('any part of the options may be a promise', async () => {
  const choices = Promise.resolve(['a']);
  const options = await sent(
    Promise.resolve({ fields: { a: { ...choice, choices } }, values: Promise.resolve({ a: 'a' }) }),
  );
  expect([options.fields.a.choices, options.values]).toEqual([[{ value: 'a', label: 'a' }], { a: 'a' }]);
  await expect(sent({ values: Promise.reject(new Error('No such record')) })).rejects.toThrow(
    'No such record',
  );
});

test.for([
  ['confirm', 'yes'],
  ['prompt', { length: 1 }],
  ['pickFile', { name: 'a' }],
  ['pickFile', [new File([], 'a')]],
  ['pickFile', [], { multiple: true }],
] as const)('%s does not take %j for an answer', async ([helper, result, options]) => {
  await expect(interceptorOf(ui[helper])(async () => result, [options])).rejects.toMatchObject({
    code: 'INVALID_ARGUMENTS',
  });
});
