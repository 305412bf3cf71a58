import * as v from 'valibot';
import { expect } from 'vitest';
import { z } from 'zod';
import { PublicError, browser, currentSession, server, ui } from 'tabwire';
import { deferred } from '../../support/rig.js';
import { test } from '../fixtures.js';
import { Person } from '../person.js';
import { temporaryFile } from '../temporary.js';

test('each kind of validator shows its message beside its field, all at once', async ({
  session,
  page,
  person,
}) => {
  const fields = {
    fine: { validate: () => 'An empty field is not judged.' },
    missing: { required: true },
    inPage: {
      default: 'x',
      validate: browser((text: string) => text === 'ok' || `No ${text} in ${document.title}.`),
    },
    onServer: {
      default: 'x',
      validate: server((text: string) => text === 'ok' || `No, ${currentSession()!.id}.`),
    },
    zod: { default: 'x', validate: z.string().min(2, 'Too short.') },
    valibot: { default: 'x', validate: v.pipe(v.string(), v.startsWith('o', 'Wrong start.')) },
  };
  const { answer } = await person.sees(session, () => ui.modalDialog('Checks', '', { fields }));
  await person.press('OK');
  const errors = {
    missing: 'This field is required.',
    inPage: 'No x in tabwire.',
    onServer: `No, ${session.id}.`,
    zod: 'Too short.',
    valibot: 'Wrong start.',
  };
  await expect.poll(() => person.errors()).toEqual(errors);
  expect(await person.focused()).toBe('missing');

  for (const name of Object.keys(errors)) await person.type(name, 'ok');
  expect(await person.errors()).toEqual({});
  await page.keyboard.press('Enter');
  expect(await answer).toMatchObject({ fine: '', zod: 'ok' });
});

test('a field is checked when it is left, but never between the press and the release of a click', async ({
  session,
  page,
  person,
}) => {
  const fields = { mail: { type: 'email' }, site: { type: 'url' } } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Leave', '', { fields }));
  await page.keyboard.type('nobody');
  await page.keyboard.press('Tab');
  await expect.poll(async () => Object.keys(await person.errors())).toEqual(['mail']);

  await page.keyboard.type('nowhere');
  await (await person.find('.buttons :last-child')).hover();
  await page.mouse.down();
  expect(Object.keys(await person.errors())).toEqual(['mail']);
  await page.mouse.up();
  expect(await answer).toBe(null);
});

test('a late verdict on an older text is not shown', async ({ session, page, person }) => {
  const [asked, gate] = [deferred(), deferred<string>()];
  const validate = (text: string) => (text === 'old' ? (asked.resolve(), gate.promise) : true);
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Late', '', { fields: { a: { validate } } }),
  );
  await page.keyboard.type('old');
  await page.keyboard.press('Tab');
  await asked.promise;
  await person.type('a', 'new');
  gate.resolve('Taken.');
  await session.run('0');
  await session.run('0');
  expect(await person.errors()).toEqual({});
  await page.keyboard.press('Enter');
  expect(await answer).toEqual({ a: 'new' });
});

test('a login stays open with one general message, and is asked once for each attempt', async ({
  session,
  page,
  person,
}) => {
  const attempts: string[] = [];
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Sign in', '', {
      fields: { user: { default: 'ada' }, password: { type: 'password' } },
      validate: ({ password }) => (
        attempts.push(password),
        password === 'right' || 'Wrong user or password.'
      ),
    }),
  );
  await person.type('password', 'wrong\n');
  await expect.poll(() => person.errors()).toEqual({ general: 'Wrong user or password.' });
  await person.type('password', 'right\n');
  await page.keyboard.press('Enter');
  expect([await answer, attempts]).toEqual([{ user: 'ada', password: 'right' }, ['wrong', 'right']]);
});

test.for([
  ['a server function', () => ({ 'home.city': 'Unknown.', tags: 'Too few.' })],
  ['a browser function', browser(() => ({ 'home.city': 'Unknown.', tags: 'Too few.' }))],
  [
    'a schema',
    z.object({
      home: z.object({ city: z.string().min(1, 'Unknown.') }),
      tags: z.array(z.any()).min(1, 'Too few.'),
    }),
  ],
] as const)(
  '%s for the whole form can put messages beside fields',
  async ([, validate], { session, person }) => {
    const fields = {
      home: { type: 'group', fields: { city: 'City' } },
      tags: { type: 'list', of: 'Tag' },
    } as const;
    const { answer } = await person.sees(session, () => ui.modalDialog('Whole', '', { fields, validate }));
    await person.press('OK');
    await expect.poll(() => person.errors()).toEqual({ 'home.city': 'Unknown.', tags: 'Too few.' });
    await person.press('Cancel');
    await answer;
  },
);

test('a PublicError is a verdict; any other failure is logged, and the person learns nothing of it', async ({
  rig,
  session,
  person,
}) => {
  const validate = (text: string) => {
    throw text === 'public' ? new PublicError('That name is taken.') : new Error('db at /srv/secret');
  };
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Fail', '', { fields: { a: { validate } } }),
  );
  await person.type('a', 'public\n');
  await expect.poll(() => person.errors()).toEqual({ a: 'That name is taken.' });
  await person.type('a', 'private\n');
  await expect.poll(() => person.errors()).toEqual({ general: 'Something went wrong. Please try again.' });
  expect(rig.logs.join()).toContain('/srv/secret');
  await person.press('Cancel');
  await answer;
});

test("a read-only input that was changed behind the form's back changes nothing", async ({
  session,
  person,
}) => {
  const fields = { role: { readOnly: true, default: 'guest' } };
  const { answer } = await person.sees(session, () => ui.modalDialog('Fixed', '', { fields }));
  await (await person.input('role')).evaluate((input) => (input.value = 'admin'));
  await person.press('OK');
  expect(await answer).toEqual({ role: 'guest' });
});

test('a dialog that is cancelled during its check gives null', async ({ session, page, person }) => {
  const [asked, gate] = [deferred(), deferred<boolean>()];
  const validate = () => (asked.resolve(), gate.promise);
  const { answer } = await person.sees(session, () => ui.modalDialog('Slow', '', { validate }));
  await page.keyboard.press('Enter');
  await asked.promise;
  await page.keyboard.press('Escape');
  gate.resolve(true);
  expect(await answer).toBe(null);
});

test('a file that is too large to send gets a message, and another can be chosen', async ({ rig }) => {
  const { session, page } = await rig.open(await rig.hub({ limits: { messageBytes: 100_000 } }));
  const person = new Person(page);
  const fields = { file: { type: 'file', validate: (file: File) => file.size > 0 || 'Empty.' } } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Upload', '', { fields }));
  const send = async (content: string) => {
    await (await person.input('file')).uploadFile(temporaryFile(rig, 'a.txt', content));
    await person.press('OK');
  };

  await send('x'.repeat(200_000));
  await expect.poll(() => person.errors()).toEqual({ general: 'This is too large to send.' });
  await send('');
  await expect.poll(() => person.errors()).toEqual({ file: 'Empty.' });
  await send('small');
  expect(await (await answer)!.file!.text()).toBe('small');
});

test('a key with a dot in it gets its own message', async ({ session, person }) => {
  const fields = { 'user.name': { required: true }, user: 'User' };
  const { answer } = await person.sees(session, () => ui.modalDialog('Settings', '', { fields }));
  await person.press('OK');
  await expect.poll(() => person.errors()).toEqual({ 'user.name': 'This field is required.' });
  await person.press('Cancel');
  await answer;
});

test("a validator or a filter that throws leaves the other fields' messages", async ({
  rig,
  session,
  person,
}) => {
  const fail = () => Promise.reject(new Error('The database is down.'));
  const general = 'Something went wrong. Please try again.';
  const list = { type: 'list', of: 'Tag' } as const;
  const cases = [
    [{ a: { required: true }, b: { validate: fail } }, 'This field is required.'],
    [{ a: { required: true }, b: { validate: v.customAsync(fail) } }, 'This field is required.'],
    [{ a: { required: true }, b: { filter: fail } }, 'This field is required.'],
    // The validators of lists run only in the server's own check.
    [{ a: { ...list, validate: () => 'Too few.' }, b: 'B', c: { ...list, validate: fail } }, 'Too few.'],
  ] as const;

  for (const [fields, a] of cases) {
    const { answer } = await person.sees(session, () => ui.modalDialog('Fail', '', { fields }));
    await person.type('b', 'x\n');
    await expect.poll(() => person.errors()).toMatchObject({ a, general });
    expect(rig.logs.splice(0).join()).toContain('The database is down.');
    await person.press('Cancel');
    await answer;
  }
});

test('advice on an ambiguous number names only what the field accepts', async ({ session, person }) => {
  const fields = {
    whole: { type: 'integer' },
    any: { type: 'number' },
    small: { type: 'number', validate: z.number().max(100) },
    neither: { type: 'integer', validate: z.number().max(100, 'Too many.') },
    cents: { type: 'number', filter: (text: string) => text.slice(0, 5) },
  } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Numbers', '', { fields }));
  await person.type('whole', '1.500');
  for (const name of ['any', 'small', 'neither']) await person.type(name, '1,500');
  await person.type('cents', '1,234\n');
  await expect
    .poll(() => person.errors())
    .toEqual({
      whole: 'This can be read in two ways. If you mean 1500, write that.',
      any: 'This can be read in two ways. Write 1500 or 1,5.',
      small: 'This can be read in two ways. If you mean 1,5, write that.',
      neither: 'Too many.',
      cents: 'This can be read in two ways. If you mean 1234, write that.',
    });
  await person.press('Cancel');
  await answer;
});
