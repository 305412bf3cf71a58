import { expect } from 'vitest';
import { browser, ui } from 'tabwire';
import { isChromium } from '../../support/browser.js';
import { test } from '../fixtures.js';
import type { Person } from '../person.js';

/** A server filter whose replies the test sends when it likes. */
function slowUpperCase() {
  const replies = new Map<string, () => void>();
  const filter = (text: string) =>
    new Promise<string>((resolve) => replies.set(text, () => resolve(text.toUpperCase())));
  const reply = async (text: string) => {
    await expect.poll(() => replies.has(text)).toBe(true);
    replies.get(text)!();
  };
  return { filter, reply };
}

/** The text of the field `a`, with a bar for the caret. */
async function withCaret(person: Person) {
  return (await person.input('a')).evaluate(
    ({ value, selectionStart }) => `${value.slice(0, selectionStart!)}|${value.slice(selectionStart!)}`,
  );
}

async function putCaret(person: Person, at: number) {
  await (await person.input('a')).evaluate((input, at) => input.setSelectionRange(at, at), at);
}

test('late replies in any order lose no character and move no caret, and OK waits for the last', async ({
  session,
  page,
  person,
}) => {
  const { filter, reply } = slowUpperCase();
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Slow', '', { fields: { a: { filter, default: 'AZ' } } }),
  );
  await putCaret(person, 1);
  await page.keyboard.type('bcd');

  await reply('AbcZ');
  await session.run('0');
  expect(await withCaret(person)).toBe('Abcd|Z');
  await reply('AbcdZ');
  await expect.poll(() => withCaret(person)).toBe('ABCD|Z');
  await reply('AbZ');

  await page.keyboard.type('e\nf');
  await session.run('0');
  expect(await withCaret(person)).toBe('ABCDef|Z');
  await reply('ABCDefZ');
  expect(await answer).toEqual({ a: 'ABCDEFZ' });
  await reply('ABCDeZ');
});

test('fast typing against replies that are 300 ms late ends as it was meant', async ({
  session,
  page,
  person,
}) => {
  let calls = 0;
  const filter = (text: string) =>
    new Promise<string>((resolve) => setTimeout(resolve, calls++ % 2 ? 300 : 20, text.toUpperCase()));
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Fast', '', { fields: { a: { filter, default: '<>' } } }),
  );
  await putCaret(person, 1);
  await page.keyboard.type('the quick brown fox\n', { delay: 25 });
  expect(await answer).toEqual({ a: '<THE QUICK BROWN FOX>' });
});

test.for([
  ['lengthens', browser((text: string) => text.toUpperCase()), 'AB', 1, 'ßc', 'ASSC|B'],
  ['drops', browser((text: string) => text.replace(/\D/g, '')), '14', 1, '2x3', '123|4'],
  ['cuts', browser((text: string) => text.slice(0, 4)), 'abcd', 1, 'xy', 'axy|b'],
  [
    'regroups',
    browser((text: string) => text.replace(/ /g, '').replace(/(\d{4})(?=\d)/g, '$1 ')),
    '1234 5678',
    3,
    '00',
    '1230 0|456 78',
  ],
] as const)(
  'the caret stays in its place when a filter %s the text',
  async ([, filter, start, at, keys, shown], { session, page, person }) => {
    const { answer } = await person.sees(session, () =>
      ui.modalDialog('Caret', '', { fields: { a: { filter, default: start } } }),
    );
    await putCaret(person, at);
    await page.keyboard.type(keys);
    expect(await withCaret(person)).toBe(shown);
    await page.keyboard.press('Enter');
    expect(await answer).toEqual({ a: shown.replace('|', '') });
  },
);

test('a filter that failed holds the answer back until it has worked', async ({ session, page, person }) => {
  let isDown = true;
  const filter = (text: string) => (isDown ? Promise.reject(new Error('Down')) : text.toUpperCase());
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Down', '', { fields: { a: { type: 'email', filter } } }),
  );
  await page.keyboard.type('a@b');
  await expect.poll(() => person.errors()).toEqual({ a: 'Something went wrong. Please try again.' });
  expect(await session.run(ui.dialogOk)).toBe(false);
  isDown = false;
  await page.keyboard.press('Enter');
  expect(await answer).toEqual({ a: 'A@B' });
});

const bracket = browser((text: string) => `「${text.replace(/[「」]/g, '')}」`);

// Only Chromium lets a test drive its input method.
test.runIf(isChromium)(
  'Japanese is filtered after it is composed, and its Enter submits nothing',
  async ({ session, page, person }) => {
    const { answer } = await person.sees(session, () =>
      ui.modalDialog('IME', '', { fields: { a: { filter: bracket } } }),
    );
    const cdp = await page.createCDPSession();
    await cdp.send('Input.imeSetComposition', { text: 'にほん', selectionStart: 3, selectionEnd: 3 });
    expect(await person.value('a')).toBe('にほん');

    await cdp.send('Input.dispatchKeyEvent', {
      type: 'rawKeyDown',
      key: 'Enter',
      windowsVirtualKeyCode: 229,
    });
    await cdp.send('Input.insertText', { text: '日本' });
    await cdp.send('Input.dispatchKeyEvent', { type: 'keyUp', key: 'Enter', windowsVirtualKeyCode: 13 });
    expect(await session.run(ui.getDialogData)).toEqual({ a: '「日本」' });
    await person.press('Cancel');
    expect(await answer).toBe(null);
  },
);

test("the keys of a composition neither submit nor cancel, in Safari's order of events too", async ({
  session,
  person,
}) => {
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('IME', '', { fields: { a: { filter: bracket } } }),
  );
  const during = await (
    await person.input('a')
  ).evaluate((input) => {
    const init = { bubbles: true, composed: true, cancelable: true };
    input.dispatchEvent(new CompositionEvent('compositionstart', init));
    input.value = 'にほん';
    input.dispatchEvent(new InputEvent('input', { ...init, isComposing: true }));
    const { value } = input;
    for (const key of ['Escape', 'Enter'])
      input.dispatchEvent(new KeyboardEvent('keydown', { ...init, key, isComposing: true }));
    input.dispatchEvent(new CompositionEvent('compositionend', init));
    input.dispatchEvent(new KeyboardEvent('keydown', { ...init, key: 'Enter', keyCode: 229 }));
    return value;
  });
  expect([during, await session.run(ui.getDialogData)]).toEqual(['にほん', { a: '「にほん」' }]);
  await person.press('Cancel');
  expect(await answer).toBe(null);
});

test('closing a dialog ends the calls that wait for its filter', async ({ session, page, person }) => {
  const filter = browser(() => new Promise<string>(() => {}));
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Stuck', '', { fields: { a: { filter } } }),
  );
  await page.keyboard.type('a');
  const calls = [session.run(ui.dialogOk), session.run(ui.getDialogData), session.run(ui.closeCurrentDialog)];
  expect(await Promise.all([answer, ...calls])).toEqual([null, false, { a: 'a' }, true]);
});
