import { expect } from 'vitest';
import type { Dialog } from 'tabwire';
import { ARE_NATIVE, PAY, shownDialog } from '../../../support/native-dialogs.js';
import { deferred, rejection } from '../../../support/rig.js';
import type { RouteTests } from '../../../support/routes.js';
import { servePages, tagOf } from '../../../tabs/fixtures.js';

export const nativeDialogs: RouteTests = (test) => {
  test('a listener answers native dialogs from the next call on, and while a later page loads', async ({
    far,
    rig,
  }) => {
    const { hub, open } = await far();
    const pages = { '/': '', '/next': '<script>var early = prompt("Early")</script>' };
    const { tab } = (await open(await servePages(rig, pages, tagOf(hub.url)))).session;
    const stop = tab.on('dialog', (dialog) => dialog.accept(`${dialog.message()}!`));
    expect(await tab.run('prompt("Now")')).toBe('Now!');
    await tab.goto('/next');
    stop();
    expect(await tab.run(`[early, ${ARE_NATIVE}]`)).toEqual(['Early!', true]);
  });

  test('of two processes that answer a native dialog, the first wins', async ({ far }) => {
    const { local, session } = await (await far()).open();
    for (const [first, second] of [
      [local, session],
      [session, local],
    ]) {
      const dialogs = [deferred<Dialog>(), deferred<Dialog>()];
      const stops = [first, second].map(({ tab }, index) => tab.on('dialog', dialogs[index].resolve));
      const result = session.run('prompt()');
      const [winner, loser] = await Promise.all(dialogs.map(({ promise }) => promise));
      stops.forEach((stop) => stop());
      const won = winner.accept('first');
      if (first === session) await won;
      expect((await rejection(loser.accept('second'))).code).toBe('NOT_FOUND');
      expect([await won, await result]).toEqual([undefined, 'first']);
    }
  });

  test('the person gets a native dialog if the listener throws, and calls are told of it', async ({
    far,
    rig,
  }) => {
    const { hub, open } = await far({ timeout: Infinity });
    const { page, session } = await open(await rig.site(tagOf(hub.url) + PAY));
    session.tab.on('dialog', () => Promise.reject(new Error('Broken')));
    const shown = shownDialog(page);
    const click = session.tab.getByRole('button').click();
    const dialog = await shown;
    await expect
      .poll(() => session.with({ timeout: 100 }).run('0').catch(String))
      .toContain('confirm("Pay now?") is open');
    await Promise.all([dialog.accept(), click]);
    expect(await session.run('document.title')).toBe('true');
  });

  test('the person gets a native dialog if the listening process goes', async ({ far }) => {
    const { tabs, open } = await far({ timeout: Infinity });
    const { page, local, session } = await open();
    session.tab.on('dialog', () => (tabs as unknown as { close(): unknown }).close());
    await session.run('0');
    const [answer] = await Promise.all([
      local.run('confirm()'),
      shownDialog(page).then((dialog) => dialog.accept()),
    ]);
    expect(answer).toBe(true);
    await expect.poll(() => local.run(ARE_NATIVE)).toBe(true);
  });
};
