import { expect } from 'vitest';
import { ui } from 'tabwire';
import { rejection } from '../../support/rig.js';
import { everyField } from '../every-field.js';
import { test } from '../fixtures.js';
import { temporaryFile } from '../temporary.js';

const untouched = {
  name: '',
  secret: '',
  story: '',
  mail: '',
  site: '',
  age: null,
  height: null,
  member: false,
  born: null,
  starts: null,
  photo: null,
  id: 7,
  plan: 'Free',
  region: 'Europe',
  size: null,
  floor: null,
  days: [],
  extras: [],
  address: { city: '', zip: null },
  tags: [],
  pets: [],
};

test('every type of field gives a value of its own type', async ({ rig, session, page, person }) => {
  const { answer } = await person.sees(session, () => ui.modalDialog('All', '', { fields: everyField }));
  expect(await session.run(ui.getDialogData)).toEqual(untouched);

  const typed = {
    name: ' Ada ',
    secret: ' pw ',
    story: 'a\nb',
    mail: 'ada@example.com',
    site: 'https://example.com',
    age: ' ３６ ',
    height: '1,5',
    'address.city': 'London',
  };
  for (const [name, text] of Object.entries(typed)) await person.type(name, text);
  await (await person.input('born')).evaluate((input) => (input.value = '1815-12-10'));
  await (await person.input('starts')).evaluate((input) => (input.value = '2031-05-06T07:08'));
  await (await person.input('photo')).uploadFile(temporaryFile(rig, 'me.txt', 'a face'));
  await (await person.input('size')).select('M');
  await (await person.input('days')).select('Mon', 'Wed');
  for (const box of ['[name=member]', '[name=floor][value="0"]', '[value=Locker]']) await person.click(box);
  await person.press('Add to Tags');
  await page.keyboard.type('maths');
  await person.press('Add to Pets');
  await page.keyboard.type('Puff\n');

  const result = (await answer)!;
  expect(result).toEqual({
    ...untouched,
    name: 'Ada',
    secret: ' pw ',
    story: 'a\nb',
    mail: 'ada@example.com',
    site: 'https://example.com',
    age: 36,
    height: 1.5,
    member: true,
    born: '1815-12-10',
    starts: new Date(await page.evaluate(() => new Date(2031, 4, 6, 7, 8).getTime())),
    photo: expect.any(File),
    size: 'M',
    floor: 0,
    days: ['Mon', 'Wed'],
    extras: ['Locker'],
    address: { city: 'London', zip: null },
    tags: ['maths'],
    pets: [{ name: 'Puff', tame: false }],
  });
  expect([result.photo!.name, await result.photo!.text()]).toEqual(['me.txt', 'a face']);
});

test('a record fills the form, and comes back the same if nothing is changed', async ({
  session,
  person,
}) => {
  const values = {
    ...untouched,
    name: 'Ada',
    height: 1.625,
    member: true,
    born: '1815-12-10',
    starts: new Date('2031-05-06T07:08:09.010Z'),
    id: { any: 'value' },
    plan: 'Gold',
    size: 'L',
    floor: 0,
    days: ['Tue', 'Wed'],
    extras: ['Desk'],
    address: { city: 'London', zip: 1 },
    tags: ['a', 'b'],
    pets: [{ name: 'Puff', tame: true }],
  };
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Edit', '', { fields: everyField, values }),
  );
  const shown = await Promise.all(
    ['name', 'born', 'size', 'tags.1', 'pets.0.name'].map((name) => person.value(name)),
  );
  expect(shown).toEqual(['Ada', '1815-12-10', 'L', 'b', 'Puff']);
  expect(await (await person.input('name')).evaluate((input) => input.placeholder)).toBe('Ada Lovelace');

  await person.type('plan', 'Platinum');
  expect(await person.value('plan')).toBe('Gold');
  await person.press('OK');
  expect(await answer).toEqual(values);
});

test('rows keep their own hidden values, names and radio buttons as others come and go', async ({
  session,
  page,
  person,
}) => {
  const kind = { type: 'choice', expanded: true, choices: ['cat', 'dog'], default: 'dog' } as const;
  const pet = {
    type: 'group',
    label: 'Pet',
    fields: { id: { type: 'hidden' }, name: 'Name', kind },
  } as const;
  const pets = [
    { id: 1, name: 'A', kind: 'dog' },
    { id: 2, name: 'B', kind: 'cat' },
    { id: 3, name: 'C', kind: 'dog' },
  ];
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Pets', '', { fields: { pets: { type: 'list', of: pet } }, values: { pets } }),
  );
  await person.press('Remove Pet 1');
  expect([await person.value('pets.0.name'), await person.focused()]).toEqual(['B', 'Remove Pet 1']);
  await person.press('Add to pets');
  await page.keyboard.type('D\n');
  expect(await answer).toEqual({ pets: [pets[1], pets[2], { id: null, name: 'D', kind: 'dog' }] });
});

test('a number that can be read in two ways gets a message, as does half a date', async ({
  session,
  page,
  person,
}) => {
  const fields = { price: { type: 'number' }, count: { type: 'integer' }, day: { type: 'date' } } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Order', '', { fields }));
  await page.keyboard.type('1,500');
  await person.type('count', '1,5');
  await (await person.input('day')).type('11');
  await person.press('OK');
  await expect
    .poll(() => person.errors())
    .toEqual({
      price: 'This can be read in two ways. Write 1500 or 1,5.',
      count: 'Enter a whole number.',
      day: 'Complete the date.',
    });
  await person.press('Cancel');
  expect(await answer).toBe(null);
});

test('fields may have the names of what a form or an object has already', async ({
  session,
  page,
  person,
}) => {
  const names = [
    'append',
    'addEventListener',
    'querySelector',
    'parentNode',
    'submit',
    'constructor',
    '__proto__',
  ];
  const fields = Object.fromEntries(names.map((name) => [name, { default: name }]));
  const { answer } = await person.sees(session, () => ui.modalDialog('Odd', '', { fields }));
  await page.keyboard.press('Enter');
  expect(Object.entries((await answer)!)).toEqual(names.map((name) => [name, name]));
});

test('Enter in a textarea is a line break, and with Ctrl submits', async ({ session, page, person }) => {
  const fields = { text: { type: 'textarea', trim: false } } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Write', '', { fields }));
  await page.keyboard.type('a\n');
  await page.keyboard.down('Control');
  await page.keyboard.press('Enter');
  await page.keyboard.up('Control');
  expect(await answer).toEqual({ text: 'a\n' });
});

test('a dismissed file picker leaves the dialog open', async ({ session, person }) => {
  const fields = { photo: { type: 'file' } } as const;
  const { answer } = await person.sees(session, () => ui.modalDialog('Photo', '', { fields }));
  await (
    await person.input('photo')
  ).evaluate((input) => input.dispatchEvent(new Event('cancel', { bubbles: true })));
  await person.press('OK');
  expect(await answer).toEqual({ photo: null });
});

test('a bad description is an error from either side, and leaves nothing behind', async ({
  session,
  person,
}) => {
  const options: any = { fields: { a: { type: 'colour' } } };
  for (const call of [
    () => session.run(ui.modalDialog, 'Bad', '', options),
    () => session.run((given) => ui.local.modalDialog('Bad', '', given), options),
  ]) {
    expect(await rejection(call())).toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining('"colour"'),
    });
  }
  expect((await rejection(session.run(ui.modalDialog, 'Bad', options))).message).toContain(
    'before the options',
  );
  expect((await rejection(session.run(ui.form, '#nowhere', {}))).message).toContain('"#nowhere"');
  expect(await person.count()).toBe(0);
});

test('a line break in a record does not join the words of a one-line field', async ({ session, person }) => {
  const options = { fields: { street: 'Street' }, values: { street: 'Flat 1\r\n2 High Street' } };
  const { answer } = await person.sees(session, () => ui.modalDialog('Edit', '', options));
  await person.press('OK');
  expect(await answer).toEqual({ street: 'Flat 1 2 High Street' });
});

test('a list in a list keeps its hidden and falsy values as rows before it go', async ({
  session,
  person,
}) => {
  const id = { type: 'hidden' } as const;
  const pick = {
    type: 'choice',
    choices: [false, 0, ''],
    default: 0,
    expanded: true,
    required: true,
  } as const;
  const players = {
    label: 'Players',
    type: 'list',
    of: { label: 'Player', type: 'group', fields: { id, pick } },
  } as const;
  const fields = {
    teams: { type: 'list', of: { label: 'Team', type: 'group', fields: { id, players } } },
  } as const;
  const teams = [
    { id: 1, players: [{ id: 11 }] },
    {
      id: 2,
      players: [
        { id: 21, pick: '' },
        { id: 22, pick: false },
      ],
    },
  ];
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Edit', '', { fields, values: { teams } }),
  );
  for (const label of ['Remove Team 1', 'Remove Player 1', 'Add to Players', 'OK']) await person.press(label);
  expect(await answer).toEqual({
    teams: [
      {
        id: 2,
        players: [
          { id: 22, pick: false },
          { id: null, pick: 0 },
        ],
      },
    ],
  });
});
