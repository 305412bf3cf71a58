import { expect } from 'vitest';
import { PublicError, browser, connect, server, ui } from 'tabwire';
import { watchErrors } from '../../support/page-errors.js';
import { deferred, nextSession, rejection } from '../../support/rig.js';
import { openPage, test } from '../fixtures.js';
import { Person } from '../person.js';

const fields = { name: 'Name' };

test('a dialog is a native modal one in an open shadow root, and Enter submits it', async ({
  session,
  page,
  person,
}) => {
  const { answer } = await person.sees(session, () => ui.modalDialog('Hello', 'Who is it?', { fields }));
  expect(await (await person.find('dialog')).evaluate((dialog) => dialog.matches(':modal'))).toBe(true);
  expect([await person.text('h2'), await person.text('#message')]).toEqual(['Hello', 'Who is it?']);

  await page.keyboard.type('Ada\n');
  expect(await answer).toEqual({ name: 'Ada' });
  expect(await person.count()).toBe(0);
});

test('Cancel and Escape give null, and a second Escape does nothing', async ({ session, page, person }) => {
  const errors = await watchErrors(page);
  const first = await person.sees(session, () => ui.modalDialog('One'));
  await person.press('Cancel');
  expect(await first.answer).toBe(null);

  const second = await person.sees(session, () => ui.modalDialog('Two', '', { fields }));
  await page.keyboard.press('Escape');
  await page.keyboard.press('Escape');
  expect([await second.answer, await person.count(), await errors()]).toEqual([null, 0, []]);
});

test('browser code opens a dialog through ui.local', async ({ session, page, person }) => {
  const ask = browser(() =>
    ui.local.modalDialog('Local', '', {
      fields: { age: { type: 'integer', validate: (age) => age >= 18 || 'Too young.' } },
      buttons: [{ label: 'Go', action: ui.local.dialogOk }],
    }),
  );
  const { answer } = await person.sees(session, () => ask());
  await page.keyboard.type('7\n');
  await expect.poll(() => person.errors()).toEqual({ age: 'Too young.' });
  await page.keyboard.type('0\n');
  expect(await answer).toEqual({ age: 70 });
});

test('the actions of buttons run on either side, and work the dialog from there', async ({
  session,
  page,
  person,
}) => {
  const seen: unknown[] = [];
  const buttons = [
    { label: 'Peek', action: server(async () => seen.push(await ui.getDialogData())) },
    {
      label: 'Title',
      action: browser(async () => (document.title = String((await ui.local.getDialogData()).name))),
    },
    { label: 'Save', action: async () => seen.push(await ui.dialogOk()), primary: true },
    { label: 'Leave', action: browser(() => ui.local.closeCurrentDialog()) },
  ];
  const open = () => ui.modalDialog('Buttons', '', { fields: { name: { required: true } }, buttons });

  const { answer } = await person.sees(session, open);
  await page.keyboard.press('Enter');
  await expect.poll(() => seen).toEqual([false]);
  await person.type('name', 'Ada');
  await person.press('Peek');
  await person.press('Title');
  await expect.poll(() => page.title()).toBe('Ada');
  await expect.poll(() => seen.length).toBe(2);
  await person.press('Save');
  expect(await answer).toEqual({ name: 'Ada' });
  await expect.poll(() => seen).toEqual([false, { name: 'Ada' }, true]);

  const again = await person.sees(session, open);
  await person.press('Leave');
  expect(await again.answer).toBe(null);
});

test('an action that is pressed just before its dialog closes still runs', async ({ session, person }) => {
  let presses = 0;
  const buttons = [{ label: 'Count', action: () => presses++ }];
  const { answer } = await person.sees(session, () => ui.modalDialog('Last moment', '', { buttons }));
  await session.run(() => {
    document.querySelector('tabwire-dialog')!.shadowRoot!.querySelector('button')!.click();
    ui.local.closeCurrentDialog();
  });
  expect([await answer, presses]).toEqual([null, 1]);
});

test('Enter presses the button with dialogOk, wherever it stands', async ({ session, page, person }) => {
  const buttons = [
    { label: 'Back', action: ui.closeCurrentDialog },
    { label: 'Next', action: ui.dialogOk },
  ];
  const { answer } = await person.sees(session, () => ui.modalDialog('Order', '', { fields, buttons }));
  expect(await person.text('.primary')).toBe('Next');
  await page.keyboard.press('Enter');
  expect(await answer).toEqual({ name: '' });
});

test('a button runs its action once at a time, and shows why it failed', async ({ session, person }) => {
  const gate = deferred();
  let calls = 0;
  const action = async () => {
    calls++;
    await gate.promise;
    throw new PublicError('The printer is out of paper.');
  };
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Print', '', { buttons: [{ label: 'Print', action }] }),
  );
  await person.press('Print');
  await person.press('Print');
  gate.resolve();
  await expect.poll(() => person.errors()).toEqual({ general: 'The printer is out of paper.' });
  expect([calls, await session.run(ui.closeCurrentDialog), await answer]).toEqual([1, true, null]);
});

test('with no dialog, dialogOk and getDialogData say so, and closeCurrentDialog gives false', async ({
  session,
}) => {
  expect(await rejection(session.run(ui.dialogOk))).toMatchObject({ code: 'NOT_FOUND' });
  expect((await rejection(session.run(ui.getDialogData))).message).toContain(
    'getDialogData() needs an open dialog',
  );
  expect(await session.run(ui.closeCurrentDialog)).toBe(false);
});

test('a call that follows a dialog at once finds it open', async ({ inTab }) => {
  const results = await inTab(() =>
    Promise.all([
      ui.modalDialog('Now', '', { fields, values: { name: 'Ada' } }),
      ui.getDialogData(),
      ui.dialogOk(),
    ]),
  );
  expect(results).toEqual([{ name: 'Ada' }, { name: 'Ada' }, true]);
});

test('alert, confirm and prompt give what their native namesakes do', async ({ session, page, person }) => {
  const answerTo = async (call: () => Promise<unknown>, keys: string) => {
    const { answer } = await person.sees(session, call);
    await (keys ? page.keyboard.type(keys) : page.keyboard.press('Escape'));
    return answer;
  };
  expect(await answerTo(() => ui.alert('Done.'), '\n')).toBe(undefined);
  expect(await answerTo(() => ui.confirm('Sure?'), '\n')).toBe(true);
  expect(await answerTo(() => ui.confirm('Sure?'), '')).toBe(false);
  expect(await answerTo(() => ui.prompt('Name?'), 'Ada \n')).toBe('Ada ');
  expect(await answerTo(() => ui.prompt('Name?', 'Grace'), '\n')).toBe('Grace');
  expect(await answerTo(() => ui.prompt('Name?'), '\n')).toBe('');
  expect(await answerTo(() => ui.prompt('Name?', 'Grace'), '')).toBe(null);

  const { answer } = await person.sees(session, () =>
    ui.confirm('Delete?', { okLabel: 'Yes', cancelLabel: 'Keep' }),
  );
  await person.press('Keep');
  expect(await answer).toBe(false);
});

test('markup in a title, message, label, help, choice, value, error or button stays text', async ({
  session,
  page,
  person,
}) => {
  const markup = '<img src=x onerror="document.title=1">';
  const { answer } = await person.sees(session, () =>
    ui.modalDialog(markup, markup, {
      fields: {
        text: { label: markup, help: markup, default: markup, validate: () => markup },
        select: { type: 'choice', choices: [markup] },
        radio: { type: 'choice', expanded: true, choices: [{ value: 1, label: markup }] },
      },
      buttons: [{ label: markup, action: ui.dialogOk }],
    }),
  );
  await page.keyboard.press('Enter');
  await expect.poll(() => person.errors()).toEqual({ text: markup });

  expect((await person.text('dialog')).split(markup).length - 1).toBe(8);
  expect(await person.value('text')).toBe(markup);
  await expect(person.find('img')).rejects.toThrow('has no img');
  await page.keyboard.press('Escape');
  await answer;
});

test('aborting the call removes its dialog, and only that one', async ({ session, page, person }) => {
  const abort = new AbortController();
  const lower = await person.sees(session, () =>
    session.with({ signal: abort.signal }).run(ui.modalDialog, 'Lower'),
  );
  const upper = await person.sees(session, () => ui.confirm('Upper'));
  abort.abort();
  expect(await rejection(lower.answer)).toMatchObject({ code: 'ABORTED' });
  await expect.poll(() => person.count()).toBe(1);
  await page.keyboard.press('Enter');
  expect(await upper.answer).toBe(true);
});

test('the default timeout does not run while a dialog is open, and one that was asked for does', async ({
  rig,
}) => {
  const { page, session } = await rig.open(await rig.hub({ timeout: 2000 }));
  await session.with({ timeout: Infinity }).run(ui.pageWidth);
  const person = new Person(page);
  const { answer } = await person.sees(session, () => session.run(() => ui.local.confirm('Slow?')));

  // This is also the clock: the first call has been waiting for longer than this one.
  const timed = session.with({ timeout: 2500 }).run(ui.alert, 'Hurry');
  expect(await rejection(timed)).toMatchObject({ code: 'TIMEOUT' });
  await expect.poll(() => person.count()).toBe(1);
  await page.keyboard.press('Enter');
  expect(await answer).toBe(true);
  expect(await rejection(session.run(() => new Promise(() => {})))).toMatchObject({ code: 'TIMEOUT' });
});

test.for(['lower', 'upper'])(
  'focus and scrolling come back when the %s of two dialogs closes first',
  async (first, { rig }) => {
    const { session, page, person } = await openPage(
      rig,
      '<input name="outside"><div style="height: 4000px"></div>',
    );
    const overflow = () => page.evaluate(() => getComputedStyle(document.body).overflow);
    await page.focus('input');
    await page.evaluate(() => scrollTo(0, 700));

    const abort = new AbortController();
    const lower = await person.sees(session, () =>
      session.with({ signal: abort.signal }).run(ui.modalDialog, 'Lower', '', { fields: { a: 'A', b: 'B' } }),
    );
    await page.keyboard.press('Tab');
    const upper = await person.sees(session, () => ui.prompt('Upper'));

    if (first === 'lower') abort.abort();
    else await page.keyboard.press('Escape');
    await expect.poll(() => person.count()).toBe(1);
    expect([await person.focused(), await overflow()]).toEqual([first === 'lower' ? 'value' : 'b', 'hidden']);

    await page.keyboard.press('Escape');
    await Promise.allSettled([lower.answer, upper.answer]);
    expect([await person.focused(), await overflow(), await page.evaluate(() => scrollY)]).toEqual([
      'outside',
      'visible',
      700,
    ]);
  },
);

test.for([
  ['removes its element', () => document.querySelector('tabwire-dialog')!.remove()],
  ['replaces its body', () => document.body.replaceChildren()],
  ['closes it', () => document.querySelector('tabwire-dialog')!.shadowRoot!.querySelector('dialog')!.close()],
] as const)('a dialog is dismissed when the page %s', async ([, remove], { session, page, person }) => {
  const { answer } = await person.sees(session, () => ui.modalDialog('Doomed', '', { fields }));
  await page.evaluate(remove);
  expect([await answer, await session.run(ui.closeCurrentDialog)]).toEqual([null, false]);
  expect(await page.evaluate(() => getComputedStyle(document.body).overflow)).toBe('visible');
});

test.for(['close', 'reload'] as const)(
  'a dialog rejects at once on the %s of its tab, as do later calls',
  async (way, { session, page, person }) => {
    const { answer } = await person.sees(session, () => ui.modalDialog('Open', '', { fields }));
    await page[way]();
    expect(await rejection(answer)).toMatchObject({ code: 'SESSION_CLOSED', reason: 'unloaded' });
    expect(await rejection(session.run(ui.modalDialog, 'Late'))).toMatchObject({ code: 'SESSION_CLOSED' });
  },
);

test('when a session ends, its dialogs, forms and notices go, and the next session can show its own', async ({
  hub,
  session,
  page,
  person,
}) => {
  const errors = await watchErrors(page);
  const form = await person.sees(session, () => ui.form('body', { fields }));
  const dialog = await person.sees(session, () => ui.modalDialog('Open'));
  await session.run(() => {
    void ui.local.alert('Nobody waits for this.');
    ui.local.progress('Working');
  });

  const [next] = await Promise.all([nextSession(hub), hub.restart()]);
  for (const { answer } of [form, dialog])
    expect(await rejection(answer)).toMatchObject({ code: 'SESSION_CLOSED' });
  expect([await person.count(), await page.$('tabwire-notices'), await errors()]).toEqual([0, null, []]);

  const { answer } = await person.sees(next, () => ui.confirm('Back again?'));
  await page.keyboard.press('Enter');
  expect(await answer).toBe(true);
});

test('a form in the page leaves the page usable, and goes when it is answered', async ({ rig }) => {
  const { session, page, person } = await openPage(rig, '<main></main><input name="outside">');
  const { answer } = await person.sees(session, () =>
    ui.form(ui.waitFor('main'), { title: 'Sign up', fields }),
  );
  expect([await person.text('h2'), await page.$eval('main', (main) => main.children.length)]).toEqual([
    'Sign up',
    1,
  ]);

  await page.type('input', 'free');
  await person.type('name', 'Ada');
  expect(await session.run(ui.getDialogData)).toEqual({ name: 'Ada' });
  await page.keyboard.press('Enter');
  expect([await answer, await person.count(), await session.run(ui.text, 'input')]).toEqual([
    { name: 'Ada' },
    0,
    'free',
  ]);
});

test('of two forms in a page, a button works its own, and a form that is removed gives null', async ({
  rig,
}) => {
  const { session, page, person } = await openPage(rig, '<div id="a"></div><div id="b"></div>');
  const buttons = [{ label: 'Send', action: server(() => ui.dialogOk()) }];
  const older = await person.sees(session, () =>
    ui.form('#b', { fields: { which: { default: 'b' } }, buttons }),
  );
  const newer = await person.sees(session, () =>
    ui.form('#a', { fields: { which: { default: 'a' } }, buttons }),
  );

  await person.press('Send');
  expect(await older.answer).toEqual({ which: 'b' });
  await page.$eval('#a', (parent) => parent.remove());
  expect(await newer.answer).toBe(null);
});

test('hub.all asks every tab, and each has its own answer', async ({ rig, hub }) => {
  const tabs = [await rig.open(hub), await rig.open(hub)];
  const answers = hub.all(ui.modalDialog, 'Vote', '', { fields });
  for (const [index, { page }] of tabs.entries()) {
    await page.bringToFront();
    await page.waitForSelector('tabwire-dialog');
    await page.keyboard.type(`tab ${index}\n`);
  }
  expect(await answers).toEqual([{ name: 'tab 0' }, { name: 'tab 1' }]);
});

test('another process works a dialog that it did not open, and takes only its own when it goes', async ({
  rig,
}) => {
  const secret = 'a secret that is long enough to be taken';
  const hub = await rig.hub({ control: { secret } });
  const { page, session } = await rig.open(hub);
  const person = new Person(page);
  const attached = await connect(hub.url, { secret });
  rig.after(() => attached.close());
  const remote = await attached.waitForSession();

  const first = await person.sees(session, () => ui.modalDialog('First', '', { fields }));
  await page.keyboard.type('Ada');
  expect([await remote.run(ui.getDialogData), await remote.run(ui.dialogOk)]).toEqual([
    { name: 'Ada' },
    true,
  ]);
  expect(await first.answer).toEqual({ name: 'Ada' });

  const own = await person.sees(session, () => ui.confirm('Of the hub'));
  await person.sees(remote, () => ui.confirm('Of the other'));
  await attached.close();
  await expect.poll(() => person.count()).toBe(1);
  await page.keyboard.press('Enter');
  expect(await own.answer).toBe(true);
});
