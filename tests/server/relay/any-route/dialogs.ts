import { expect } from 'vitest';
import { z } from 'zod';
import { server, ui } from 'tabwire';
import { rejection } from '../../../support/rig.js';
import type { RouteTests } from '../../../support/routes.js';
import { Person } from '../../../ui-kit/person.js';

const shout = server((text: string) => text.toUpperCase());

export const dialogs: RouteTests = (test) => {
  test('a dialog is filtered and checked by the process that opened it, on a strict page', async ({
    far,
    rig,
  }) => {
    const { hub, open } = await far();
    const policy = { 'content-security-policy': `script-src ${hub.url}` };
    const { session, page } = await open(await rig.site(`<script src="${hub.url}/j"></script>`, policy));
    const person = new Person(page);
    const { answer } = await person.sees(session, () =>
      ui.modalDialog('New member', '', {
        fields: {
          name: { label: 'Name', filter: shout },
          age: { label: 'Age', type: 'integer', validate: z.number().min(18, 'Too young.') },
        },
      }),
    );

    await person.type('name', 'ada');
    await person.type('age', '7\n');
    await expect.poll(() => person.errors()).toEqual({ age: 'Too young.' });
    await person.type('age', '36\n');
    expect(await answer).toEqual({ name: 'ADA', age: 36 });
  });

  test("the default timeout stops while the tab shows another process's dialog", async ({ far }) => {
    const { local, session, page } = await (await far({ timeout: 500 })).open();
    const never = 'new Promise(() => {})';
    const person = new Person(page);
    const { answer } = await person.sees(local, () => ui.confirm('Wait for me'));
    await session.with({ timeout: Infinity }).run('0');

    let hasEnded = false;
    const paused = rejection(session.run(never)).finally(() => (hasEnded = true));
    expect(await rejection(session.with({ timeout: 1000 }).run(never))).toMatchObject({ code: 'TIMEOUT' });
    expect(hasEnded).toBe(false);

    await person.press('OK');
    await answer;
    expect(await paused).toMatchObject({ code: 'TIMEOUT' });
  });
};
