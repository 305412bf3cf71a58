// What a person does to a form while it is being checked.

import * as v from 'valibot';
import { expect } from 'vitest';
import { browser, ui } from 'tabwire';
import { deferred } from '../../support/rig.js';
import { test } from '../fixtures.js';
import { temporaryFile } from '../temporary.js';

/** A validator whose first call waits for the test. Later ones accept at once. */
function slowAtFirst() {
  const [asked, verdict] = [deferred(), deferred<string | boolean>()];
  const seen: unknown[] = [];
  const validate = async (value: unknown) => {
    asked.resolve();
    return seen.push(value) === 1 ? verdict.promise : true;
  };
  return { validate, seen, asked: asked.promise, finish: verdict.resolve };
}

test("a second Enter after an edit gives the new value, without waiting for the old one's validator", async ({
  session,
  page,
  person,
}) => {
  for (const kind of ['function', 'schema']) {
    const slow = slowAtFirst();
    const validate =
      kind === 'schema' ? v.customAsync(async (n) => !!(await slow.validate(n))) : slow.validate;
    const { answer } = await person.sees(session, () =>
      ui.modalDialog('Order', '', { fields: { count: { type: 'integer', validate } } }),
    );
    await page.keyboard.type('3\n');
    await slow.asked;
    await page.keyboard.type('0\n');
    await expect.poll(() => person.count()).toBe(0);
    slow.finish(true);
    expect(await answer).toEqual({ count: 30 });
  }
});

test('the same holds for a form and a validator in the page', async ({ session, page, person }) => {
  const ask = browser(() => {
    const released = new Promise<boolean>((resolve) => Object.assign(window, { release: resolve }));
    return ui.local.form('body', { fields: { count: { type: 'integer', validate: () => released } } });
  });
  const { answer } = await person.sees(session, () => ask());
  await person.type('count', '3\n0\n');
  await page.evaluate('release(true)');
  expect(await answer).toEqual({ count: 30 });
});

const fields = {
  text: { default: 'a' },
  agreed: { type: 'boolean' },
  day: { type: 'date', default: '2031-05-06' },
  size: { type: 'choice', choices: ['S', 'M'], default: 'S' },
  floor: { type: 'choice', choices: [1, 2], expanded: true, default: 1 },
  photo: { type: 'file' },
  tags: { type: 'list', of: 'Tag', default: ['old'] },
} as const;

test('any edit calls a submit off while fields are checked, and is refused once the whole form is', async ({
  rig,
  session,
  page,
  person,
}) => {
  const choose = async (name: string, value: string) =>
    (await person.input(name)).evaluate((input, value) => {
      input.value = value;
      input.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
    }, value);
  const edits = [
    () => person.type('text', 'b'),
    () => person.click('[name=agreed]'),
    () => choose('day', '2032-01-01'),
    () => choose('size', 'M'),
    () => person.click('[name=floor][value="2"]'),
    async () => (await person.input('photo')).uploadFile(temporaryFile(rig, 'a.txt', 'a')),
    () => person.press('Add to tags'),
    () => person.press('Remove Tag 1'),
  ];
  const [fieldCheck, formCheck] = [deferred<boolean>(), slowAtFirst()];
  let fieldChecks = 0;
  const slow = { default: 'x', validate: () => (fieldChecks++, fieldCheck.promise) };
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Edit', '', { fields: { ...fields, slow }, validate: formCheck.validate }),
  );

  for (const [index, edit] of edits.entries()) {
    const accepted = session.run(ui.dialogOk);
    await expect.poll(() => fieldChecks).toBe(index + 1);
    await edit();
    expect(await accepted).toBe(false);
  }
  await person.press('Cancel');
  fieldCheck.resolve(true);
  expect([await answer, formCheck.seen]).toEqual([null, []]);

  const again = await person.sees(session, () =>
    ui.modalDialog('Edit', '', { fields, validate: formCheck.validate }),
  );
  await page.keyboard.press('Enter');
  await formCheck.asked;
  for (const edit of edits) await edit();
  await person.press('OK');
  const shown = await session.run(ui.getDialogData);
  expect(shown).toMatchObject({ text: 'a', agreed: false, size: 'S', floor: 1, photo: null, tags: ['old'] });
  formCheck.finish(true);
  expect([await again.answer, formCheck.seen]).toEqual([shown, [shown]]);
});

test('a refusal unlocks the form, with the caret where it was', async ({ session, page, person }) => {
  const slow = slowAtFirst();
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Order', '', { fields: { count: { type: 'integer' } }, validate: slow.validate }),
  );
  await page.keyboard.type('3\n');
  await slow.asked;
  await page.keyboard.type('9\n');
  expect(await person.value('count')).toBe('3');
  slow.finish('Too few.');
  await expect.poll(() => person.errors()).toEqual({ general: 'Too few.' });
  await page.keyboard.type('0\n');
  expect([await answer, slow.seen]).toEqual([{ count: 30 }, [{ count: 3 }, { count: 30 }]]);
});

test('a submit that was called off shows no message and moves no focus', async ({
  session,
  page,
  person,
}) => {
  const slow = slowAtFirst();
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Late', '', { fields: { a: { validate: slow.validate }, b: 'B' } }),
  );
  await page.keyboard.type('old\n');
  await slow.asked;
  await person.type('a', 'new');
  await person.type('b', 'x');
  slow.finish('Taken.');
  await session.run('0');
  await session.run('0');
  expect([await person.errors(), await person.focused()]).toEqual([{}, 'b']);
  await page.keyboard.press('Enter');
  expect(await answer).toEqual({ a: 'new', b: 'x' });
});

test('a double click on OK is one attempt, however fast it is refused', async ({ session, page, person }) => {
  let attempts = 0;
  const validate = () => ++attempts > 1 || 'Are you sure?';
  const { answer } = await person.sees(session, () => ui.modalDialog('Twice', '', { validate }));
  await person.press('OK');
  await expect.poll(() => person.errors()).toEqual({ general: 'Are you sure?' });
  await (
    await person.find('.primary')
  ).evaluate((button) => {
    button.dispatchEvent(new MouseEvent('click', { detail: 2, cancelable: true }));
  });
  for (let trip = 0; trip < 3; trip++) await session.run('0');
  expect(attempts).toBe(1);
  await page.keyboard.press('Enter');
  expect(await answer).toEqual({});
});
